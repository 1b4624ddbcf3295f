#pragma once

#include <algorithm>
#include <atomic>

#include "devices/radio.hpp"

namespace shortwave::soapy {

// A device's time, which is the radio's plus a shift. Any thread may call anything.
class TimeBase : Pinned {
public:
    static constexpr Duration farOff = Duration::max() / 2;

    explicit TimeBase(const Radio& radio) : radio_(radio) {}

    [[nodiscard]] long long now() const { return toDevice(radio_.now()); }
    // It then no longer follows the host.
    void set(long long timeNs) {
        followsHost_ = false;
        shiftTo(timeNs);
    }

    [[nodiscard]] bool followsHost() const { return followsHost_; }
    void followHost(bool follow) {
        if (followsHost_.exchange(follow) == follow) return;
        shift_ = 0;
        anchor();
    }
    // For when none of its streams runs, since time may jump.
    void anchor() {
        if (followsHost_) shiftTo(utcNow().count());
    }

    // Unsigned arithmetic, because applications pass any number at all.

    [[nodiscard]] long long toDevice(Duration radioTime) const {
        return static_cast<std::int64_t>(static_cast<std::uint64_t>(radioTime.count()) + shift_);
    }
    [[nodiscard]] Duration toRadio(long long timeNs) const {
        return std::clamp(Duration(static_cast<Duration::rep>(static_cast<std::uint64_t>(timeNs) - shift_)), -farOff,
                          farOff);
    }

private:
    void shiftTo(long long timeNs) {
        shift_ = static_cast<std::uint64_t>(timeNs) - static_cast<std::uint64_t>(radio_.now().count());
    }

    const Radio& radio_;
    std::atomic<std::uint64_t> shift_ = 0;
    std::atomic<bool> followsHost_ = false;
};

}  // namespace shortwave::soapy
