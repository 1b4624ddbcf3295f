#include "devices/hpsdr1/pace_meter.hpp"

#include <algorithm>
#include <utility>

namespace shortwave::hpsdr1 {

std::optional<double> PaceMeter::measure(std::int64_t samples, Clock::time_point now) {
    if (windowStart_ && now - *windowStart_ < window_) return std::nullopt;
    const auto count = static_cast<double>(samples - std::exchange(samplesAtStart_, samples));
    const auto since = std::exchange(windowStart_, now);
    if (!since) return std::nullopt;

    const double measured = count / toSeconds(now - *since);
    const double standard =
        48000 * std::exp2(std::clamp(std::round(std::log2(std::max(measured, 1.0) / 48000)), 0.0, 3.0));
    if (std::exchange(lastRate_, standard) != standard) agreeing_ = 0;
    agreeing_ = std::abs(measured / standard - 1) < 0.1 ? agreeing_ + 1 : 0;
    return agreeing_ >= 3 ? std::optional(standard) : std::nullopt;
}

}  // namespace shortwave::hpsdr1
