#pragma once

#include "devices/hpsdr2/aligner.hpp"
#include "devices/hpsdr2/skew.hpp"
#include "devices/run/timeline.hpp"

namespace shortwave::hpsdr2 {

// The start of a stream on a Saturn, whose server keeps up to a packet of old samples for each receiver. Those are
// dropped, and the skew that they leave is measured while all the stream's receivers are tuned alike.
class WarmUp {
public:
    WarmUp(Aligner& aligner, Timeline& timeline, double rate, Duration roundTrip)
        : aligner_(&aligner),
          timeline_(&timeline),
          rate_(rate),
          roundTrip_(roundTrip),
          phase_(aligner.lanes() > 1 ? Phase::Measuring : Phase::Retuning) {}

    // Takes every block until it is over. `comparable` is false while a pair may be swapped.
    void take(const SampleBlock& block, std::int64_t index, bool comparable);
    // After the socket has been emptied. `retuned` says that the receivers' own settings have been sent.
    void advance(bool retuned, Duration now);

    [[nodiscard]] bool measuring() const { return phase_ == Phase::Measuring; }
    [[nodiscard]] bool over() const { return phase_ == Phase::Over; }

private:
    enum class Phase { Measuring, Retuning, Settling, Over };

    Aligner* aligner_;
    Timeline* timeline_;
    double rate_;
    Duration roundTrip_;
    Phase phase_;
    SkewFinder finder_;
    std::optional<SkewFinder::Lags> lags_;
    std::int64_t end_ = 0;
    Duration retunedAt_{};
};

// How much of a stream to spend on a measurement.
inline constexpr Duration longestMeasuring = 300ms;
void warnOfSkew();

}  // namespace shortwave::hpsdr2
