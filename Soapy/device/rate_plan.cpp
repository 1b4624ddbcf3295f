#include "Soapy/device/rate_plan.hpp"

#include <algorithm>

#include "Soapy/device/gain_split.hpp"

namespace shortwave::soapy {

RateChoice chooseRate(std::span<const double> rates, double top, double request, bool resample, double lowest) {
    // Applications round rates to whole numbers.
    const double meant = nearest(rates, request);
    const double rate = std::abs(meant - request) <= 1 ? meant : std::clamp(request, lowest, highestResampledRate);
    const auto usable = std::span(rates.begin(), std::upper_bound(rates.begin() + 1, rates.end(), top));
    if (!resample) return {nearest(usable, request), nearest(usable, request)};
    // A radio's own lowest rates come in packets that last for seconds.
    const auto covering =
        std::lower_bound(usable.begin(), usable.end(), rate == meant ? rate : std::max(rate, lowestPromptRate));
    return {rate, covering != usable.end() ? *covering : usable.back()};
}

RatePlan::RatePlan(const Description& radio) : radio_(&radio), requests_(radio.receivers(), {radio.initialRate}) {}

void RatePlan::request(ChannelSet channels, double rate) {
    ++requestCount_;
    for (std::size_t channel = 0; channel < requests_.size(); ++channel) {
        if (channels[channel]) requests_[channel] = {rate, requestCount_};
    }
}

RatePlan::Request RatePlan::newest(ChannelSet channels) const {
    std::optional<Request> best;
    for (std::size_t channel = 0; channel < requests_.size(); ++channel) {
        if (channels[channel] && (!best || requests_[channel].order > best->order)) best = requests_[channel];
    }
    return best.value_or(Request{radio_->initialRate});
}

void RatePlan::unify(ChannelSet channels) {
    const Request shared = newest(channels);
    for (std::size_t channel = 0; channel < requests_.size(); ++channel) {
        if (channels[channel]) requests_[channel] = shared;
    }
}

double RatePlan::holdForSlices(const Wanted& wanted, double needed, double top) {
    // A stream that runs alone may raise it.
    if (wanted.routes.empty() || heldRate_ == 0) heldRate_ = radio_->slicedRate;
    if (wanted.routes.size() == 1) heldRate_ = std::max(heldRate_, needed);
    return chooseRate(radio_->rates, top, heldRate_, true).hardware;
}

void RatePlan::apply(Wanted& wanted, double top) {
    const ChannelSet inUse = wanted.channels();
    const bool resample = wanted.settings.resample || !wanted.slices.empty();
    const bool shared = !radio_->ratePerChannel;
    const double lastSet = newest(ChannelSet().set()).rate;
    double needed = 0;
    for (std::size_t channel = 0; channel < requests_.size(); ++channel) {
        Request& request = requests_[channel];
        // An idle channel that nobody has set follows the others, and so needs no resampling later.
        if (shared && request.order == 0 && !inUse[channel] && wanted.slices.empty()) request.rate = lastSet;
        const RateChoice choice =
            chooseRate(radio_->rates, top, shared && !resample ? lastSet : request.rate, resample);
        wanted.tuning.receivers[channel].streamRate = choice.stream;
        wanted.tuning.receivers[channel].hardwareRate = choice.hardware;
        if (inUse[channel] && (shared || channel == 0)) needed = std::max(needed, choice.hardware);
    }
    if (!wanted.slices.empty() && radio_->slicedRate != 0)
        needed = wanted.tuning.receivers[0].hardwareRate = holdForSlices(wanted, needed, top);
    if (!shared || needed == 0) return;
    for (ReceiverState& receiver : wanted.tuning.receivers) receiver.hardwareRate = needed;
}

}  // namespace shortwave::soapy
