#pragma once

#include <optional>

#include "transport/base/time.hpp"

namespace shortwave::hpsdr1 {

// Tells a radio's true rate by the pace of its samples. Some ignore a rate, and nothing else on the wire says so.
class PaceMeter {
public:
    explicit PaceMeter(Duration window = 400ms) : window_(window) {}

    // `samples` have come so far. Gives a standard rate whenever three windows in a row have shown it.
    std::optional<double> measure(std::int64_t samples, Clock::time_point now);

private:
    Duration window_;
    std::optional<Clock::time_point> windowStart_;
    std::int64_t samplesAtStart_ = 0;
    double lastRate_ = 0;
    unsigned agreeing_ = 0;
};

}  // namespace shortwave::hpsdr1
