#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

namespace shortwave {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Duration = std::chrono::nanoseconds;

// Since 1970, by the host's clock.
inline Duration utcNow() {
    return std::chrono::system_clock::now().time_since_epoch();
}

inline double toSeconds(Duration duration) {
    return std::chrono::duration<double>(duration).count();
}

inline Duration fromSeconds(double seconds) {
    return Duration{std::llround(seconds * 1e9)};
}

// Long double keeps this right to the nanosecond after years of samples.
inline Duration durationOf(std::int64_t samples, double rate) {
    return Duration{std::llround(static_cast<long double>(samples) * 1e9L / rate)};
}

inline std::int64_t samplesIn(Duration duration, double rate) {
    return std::llround(static_cast<long double>(duration.count()) * rate / 1e9L);
}

// A sample's place in an unbroken run. Counting from the run's origin means that rounding never adds up.
struct SampleTime {
    Duration origin{};
    double rate = 1;
    std::int64_t index = 0;

    [[nodiscard]] Duration instant() const { return origin + durationOf(index, rate); }
    [[nodiscard]] bool sameRun(const SampleTime& other) const { return origin == other.origin && rate == other.rate; }
    [[nodiscard]] SampleTime after(std::size_t samples) const {
        return {origin, rate, index + static_cast<std::int64_t>(samples)};
    }
    bool operator==(const SampleTime&) const = default;
};

}  // namespace shortwave
