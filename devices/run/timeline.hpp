#pragma once

#include <optional>

#include "transport/samples/sample_clock.hpp"

namespace shortwave {

// Gives one stream of packets its times.
class Timeline {
public:
    explicit Timeline(SampleClock& clock) : clock_(&clock) {}

    // The next samples begin a new run. `wrapSamples` is how many it takes for the packet numbers to repeat.
    void restart(double rate, double wrapSamples);
    // `index` counts lost samples too. If it has been rebased, or has leapt further than the clock allows, the
    // clock bridges the gap and a new run begins.
    SampleTime place(std::int64_t index, std::size_t count, bool rebased);
    // Before a run, for a radio that sends in bursts: samples up to this index have arrived, and are being dropped.
    // The promptest of them will time the run. Returns their time, as far as that is known.
    Duration foresee(std::int64_t index);
    // Whether anything was lost before the samples last placed.
    [[nodiscard]] bool followsLoss() const { return followsLoss_; }
    // The end of the newest samples, if there are new ones since the last call. The clock learns of it.
    std::optional<Duration> catchUp();

private:
    [[nodiscard]] bool isPlausible(const SampleTime& time) const;

    SampleClock* clock_;
    double rate_ = 1;
    Duration wrapPeriod_{};
    std::optional<SampleTime> end_;
    std::int64_t firstIndex_ = 0;
    // The time of index 0.
    std::optional<Duration> foreseenOrigin_;
    bool running_ = false;
    bool followsLoss_ = false;
    bool advanced_ = false;
};

}  // namespace shortwave
