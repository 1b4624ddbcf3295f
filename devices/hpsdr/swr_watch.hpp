#pragma once

#include <array>

#include "transport/base/time.hpp"

namespace shortwave::hpsdr {

struct Watts {
    double forward = 0;
    double reverse = 0;
};

double swrOf(Watts power);

// Tells a bad load from noise, from a burst's first milliseconds and from speech. The two readings are taken at
// different moments, so reverse power is held against the peak of the forward power around it.
class SwrWatch {
public:
    // `time` is the radio's, which no stall of the host stretches. True if the load is worse than `limit`.
    bool exceeds(double limit, double ratedWatts, Watts power, Duration time);

private:
    struct Peaks {
        Duration from = Duration::min() / 2;
        Watts power;
    };

    // The newest first, 10 ms each.
    std::array<Peaks, 16> peaks_;
};

}  // namespace shortwave::hpsdr
