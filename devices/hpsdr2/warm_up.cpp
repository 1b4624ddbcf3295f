#include "devices/hpsdr2/warm_up.hpp"

#include "devices/hpsdr2/wire.hpp"
#include "transport/base/log.hpp"

namespace shortwave::hpsdr2 {
namespace {

// Several of the server's bursts, so that the promptest packet times the stream well.
constexpr Duration leastWatched = 140ms;
// For a retune to reach the receivers and pass their filters.
constexpr Duration retuneSettling = 40ms;

}  // namespace

void warnOfSkew() {
    log::warning(
        "the stream's channels could not be aligned, since they did not hear the same when tuned alike; they may be up "
        "to {} "
        "samples apart, and a coherent pair swapped. Activate the stream again",
        ddcSamples);
}

void WarmUp::take(const SampleBlock& block, std::int64_t index, bool comparable) {
    end_ = index + static_cast<std::int64_t>(block.count);
    const bool fresh = index >= static_cast<std::int64_t>(ddcSamples);
    if (measuring() && comparable && fresh && !lags_) lags_ = finder_.add(block, index);
}

void WarmUp::advance(bool retuned, Duration now) {
    if (over() || end_ == 0) return;
    const Duration newest = timeline_->foresee(end_);
    const Duration watched = durationOf(end_, rate_);
    if (measuring() && (lags_ || watched > longestMeasuring)) {
        lags_ ? aligner_->removeLags(*lags_) : warnOfSkew();
        phase_ = Phase::Retuning;
    } else if (phase_ == Phase::Retuning && retuned) {
        retunedAt_ = now + roundTrip_;
        phase_ = Phase::Settling;
    } else if (phase_ == Phase::Settling && watched >= leastWatched && newest >= retunedAt_ + retuneSettling) {
        phase_ = Phase::Over;
    }
}

}  // namespace shortwave::hpsdr2
