#pragma once

#include <atomic>
#include <optional>

#include "transport/base/time.hpp"

namespace shortwave {

// The time by a radio's sample clock: the host's clock, plus an offset that follows the samples as they arrive.
// Samples can only be late, never early, so the offset follows the promptest of them and ignores stalls.
// One thread feeds it; any may read it.
class RadioClock {
public:
    explicit RadioClock(Duration start = {}, Clock::time_point host = Clock::now()) { set(start, host); }

    [[nodiscard]] Duration now(Clock::time_point host = Clock::now()) const {
        return host.time_since_epoch() + offset();
    }
    [[nodiscard]] Duration offset() const { return offset_; }

    void set(Duration time, Clock::time_point host = Clock::now());
    // Samples up to `time` have arrived.
    void observe(Duration time, Clock::time_point host = Clock::now());

private:
    std::atomic<Duration> offset_;
    Clock::time_point observed_;
};

// Gives one stream of packets its times.
class Timeline {
public:
    explicit Timeline(RadioClock& clock) : clock_(&clock) {}

    // The next samples begin a new run. `wrapSamples` is how many it takes for the packet numbers to repeat.
    void restart(double rate, double wrapSamples);
    // `index` counts lost samples too. If it has been rebased, or has leapt further than the clock allows, the
    // clock bridges the gap and a new run begins.
    SampleTime place(std::int64_t index, std::size_t count, bool rebased);
    // Whether anything was lost before the samples last placed.
    [[nodiscard]] bool followsLoss() const { return followsLoss_; }
    // The end of the newest samples, if there are new ones since the last call. The clock learns of it.
    std::optional<Duration> catchUp();

private:
    [[nodiscard]] bool isPlausible(const SampleTime& time) const;

    RadioClock* clock_;
    double rate_ = 1;
    Duration wrapPeriod_{};
    std::optional<SampleTime> end_;
    std::int64_t firstIndex_ = 0;
    bool running_ = false;
    bool followsLoss_ = false;
    bool advanced_ = false;
};

}  // namespace shortwave
