#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "devices/sample_sink.hpp"

namespace shortwave {

// From the application's rate to the radio's. It holds some samples back until it is finished.
class RateConverter {
public:
    virtual ~RateConverter() = default;
    // Both append to `out`. Nothing may follow finish().
    virtual void process(std::span<const Sample> in, std::vector<Sample>& out) = 0;
    virtual void finish(std::vector<Sample>& out) = 0;
};

// A magnitude beyond 1 would wrap round in a radio's up-converter.
inline Sample limitMagnitude(Sample sample) {
    const float power = sample.real() * sample.real() + sample.imag() * sample.imag();
    return power > 1 ? sample / std::sqrt(power) : sample;
}

// What has been written and not yet sent: bursts, each with its own time and samples. It decides nothing about keying.
class BurstStore {
public:
    struct Write {
        std::span<const Sample> samples;
        std::optional<Duration> start{};
        bool ends = false;
    };
    struct Burst {
        enum class End { Open, Asked, Implied };

        std::optional<Duration> start;
        // Of the settings that it was written under.
        Revision revision = 0;
        // At the application's rate, and at the radio's.
        std::int64_t written = 0;
        std::size_t waiting = 0;
        End end = End::Open;
        bool begun = false;
    };
    struct Taken {
        std::size_t count = 0;
        Burst::End end = Burst::End::Open;
    };

    // A change of the radio's rate is for an empty store only.
    void follow(Revision revision, double streamRate, double hardwareRate);
    // `spare` is taken if a converter is needed. `playhead` is the radio's time of the oldest sample here, at the
    // soonest.
    void write(const Write& piece, std::unique_ptr<RateConverter>& spare, Clock::time_point now, Duration playhead);
    void endBurst(Burst::End end);
    // For that much beyond the depth, so that the radio's thread never waits while it is all moved.
    void reserve(Duration length) {
        samples_.reserve(4 * depth_ + static_cast<std::size_t>(samplesIn(length, hardwareRate_)));
    }

    // The oldest burst, once it has samples, or null.
    [[nodiscard]] const Burst* front() const;
    // If its writer has fallen silent, what the converter holds of the oldest burst is released.
    void coax(Clock::time_point now);
    void begin() { bursts_.front().begun = true; }
    // Never beyond the end of the oldest burst, which then goes.
    Taken take(std::span<Sample> out, Clock::time_point now);
    // The rest of a timed burst is dropped too, as it is written.
    void dropFront();
    // Also forgets a time that has no samples yet.
    void reset();

    [[nodiscard]] double hardwareRate() const { return hardwareRate_; }
    [[nodiscard]] std::size_t waiting() const { return samples_.size() - head_; }
    [[nodiscard]] std::size_t depth() const { return depth_; }

    // Long enough for an application that writes 100 ms at a time.
    static constexpr Duration depthTime = 150ms;

private:
    [[nodiscard]] Burst* openBurst();
    [[nodiscard]] bool continuesAt(const Burst& open, Duration start, Duration playhead) const;
    void append(Burst& burst, std::span<const Sample> samples, std::unique_ptr<RateConverter>& spare);
    void flush();

    std::vector<Burst> bursts_;
    std::vector<Sample> samples_;
    std::size_t head_ = 0;
    std::size_t depth_ = 0;
    // The open burst's.
    std::unique_ptr<RateConverter> converter_;

    Revision revision_ = 0;
    double streamRate_ = 1;
    double hardwareRate_ = 1;

    bool inDroppedBurst_ = false;
    Clock::time_point lastWrite_;
    Duration longestPause_{};
    // When a writer that is paced by a sound card will have more.
    Clock::time_point nextWriteDue_;
};

}  // namespace shortwave
