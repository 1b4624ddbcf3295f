#include "devices/run/timeline.hpp"

#include <algorithm>
#include <utility>

namespace shortwave {

void Timeline::restart(double rate, double wrapSamples) {
    constexpr double aYear = 365 * 86400.0;
    rate_ = rate;
    wrapPeriod_ = fromSeconds(std::min(wrapSamples / rate, aYear));
    running_ = false;
    foreseenOrigin_.reset();
}

Duration Timeline::foresee(std::int64_t index) {
    const Duration origin = clock_->now() - durationOf(index, rate_);
    foreseenOrigin_ = std::min(origin, foreseenOrigin_.value_or(origin));
    return *foreseenOrigin_ + durationOf(index, rate_);
}

bool Timeline::isPlausible(const SampleTime& time) const {
    // In seconds, since a wild index would overflow a count of nanoseconds.
    const double ahead = toSeconds(time.origin - clock_->now()) + static_cast<double>(time.index) / rate_;
    // Far behind the clock, the numbers may have wrapped round unseen.
    return ahead < 3 && ahead > -toSeconds(wrapPeriod_) / 2;
}

SampleTime Timeline::place(std::int64_t index, std::size_t count, bool rebased) {
    SampleTime time{end_ ? end_->origin : Duration{}, rate_, index - firstIndex_};
    followsLoss_ = running_ && (rebased || time != end_);
    if (!running_ || rebased || (followsLoss_ && !isPlausible(time))) {
        Duration begun = clock_->now() - durationOf(static_cast<std::int64_t>(count), rate_);
        if (const auto origin = std::exchange(foreseenOrigin_, std::nullopt))
            begun = std::min(begun, *origin + durationOf(index, rate_));
        const Duration earliest = end_ ? end_->after(1).instant() : Duration{};
        time = {std::max(begun, earliest), rate_, 0};
        firstIndex_ = index;
        running_ = true;
    }
    end_ = time.after(count);
    advanced_ = true;
    return time;
}

std::optional<Duration> Timeline::catchUp() {
    if (!std::exchange(advanced_, false) || !end_) return std::nullopt;
    const Duration newest = end_->instant();
    clock_->observe(newest);
    return newest;
}

}  // namespace shortwave
