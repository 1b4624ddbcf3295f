#pragma once

#include <atomic>

#include "transport/base/time.hpp"

namespace shortwave {

// The time by a radio's sample clock: the host's clock, plus an offset that follows the samples as they arrive.
// Samples can only be late, never early, so the offset follows the promptest of them and ignores stalls.
// One thread feeds it; any may read it.
class SampleClock {
public:
    explicit SampleClock(Duration start = {}, Clock::time_point host = Clock::now()) { set(start, host); }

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

}  // namespace shortwave
