#include "devices/hpsdr/swr_watch.hpp"

#include <algorithm>
#include <optional>
#include <span>

namespace shortwave::hpsdr {

double swrOf(Watts power) {
    constexpr double mostReflection = 0.98;
    const double reflection = power.reverse < power.forward
                                  ? std::min(std::sqrt(power.reverse / power.forward), mostReflection)
                                  : mostReflection;
    return (1 + reflection) / (1 - reflection);
}

bool SwrWatch::exceeds(double limit, double ratedWatts, Watts power, Duration time) {
    if (time < peaks_.front().from) peaks_ = {};
    if (time - peaks_.front().from >= 10ms) {
        std::shift_right(peaks_.begin(), peaks_.end(), 1);
        peaks_.front() = {time, {}};
    }
    Watts& newest = peaks_.front().power;
    newest = {std::max(newest.forward, power.forward), std::max(newest.reverse, power.reverse)};

    // A Saturn reports only five times a second while its keyer sends.
    std::size_t recent = time - peaks_[1].from < 450ms ? 2 : 1;
    while (recent < peaks_.size() && time - peaks_.at(recent).from <= 150ms) ++recent;
    double forward = 0;
    for (const Peaks& peaks : std::span(peaks_).first(recent)) forward = std::max(forward, peaks.power.forward);

    std::optional<Duration> latest;
    for (const Peaks& peaks : std::span(peaks_).first(recent)) {
        // Less does no harm, and a tuner needs a weak carrier into a mismatch.
        if (peaks.power.reverse <= ratedWatts / 10 || swrOf({forward, peaks.power.reverse}) <= limit) continue;
        if (!latest) latest = peaks.from;
        if (*latest - peaks.from < 50ms) continue;
        peaks_ = {};
        return true;
    }
    return false;
}

}  // namespace shortwave::hpsdr
