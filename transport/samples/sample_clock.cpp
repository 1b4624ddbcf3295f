#include "transport/samples/sample_clock.hpp"

#include <algorithm>
#include <utility>

namespace shortwave {

void SampleClock::set(Duration time, Clock::time_point host) {
    offset_ = time - host.time_since_epoch();
    observed_ = host;
}

void SampleClock::observe(Duration time, Clock::time_point host) {
    // Fall back by 500 ppm, which is more than any two crystals differ.
    const Duration sinking = std::min<Duration>(host - std::exchange(observed_, host), 1s) / 2000;
    offset_ = std::max(time - host.time_since_epoch(), offset() - sinking);
}

}  // namespace shortwave
