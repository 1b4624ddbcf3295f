#include "Soapy/device/rate_plan.hpp"

#include <algorithm>

#include "Soapy/device/gain_split.hpp"

namespace shortwave::soapy {

RateChoice chooseRate(std::span<const double> rates, double top, double request, bool resample) {
    // Applications round rates to whole numbers.
    const double meant = nearest(rates, request);
    const double rate =
        std::abs(meant - request) <= 1 ? meant : std::clamp(request, lowestResampledRate, highestResampledRate);
    const auto usable = std::span(rates.begin(), std::upper_bound(rates.begin() + 1, rates.end(), top));
    if (!resample) return {nearest(usable, request), nearest(usable, request)};
    const auto covering = std::lower_bound(usable.begin(), usable.end(), rate);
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

void RatePlan::apply(Wanted& wanted, double top) {
    const ChannelSet inUse = wanted.channels();
    const bool resample = wanted.settings.resample;
    const bool shared = !radio_->ratePerChannel;
    const double lastSet = newest(ChannelSet().set()).rate;
    double needed = 0;
    for (std::size_t channel = 0; channel < requests_.size(); ++channel) {
        Request& request = requests_[channel];
        // An idle channel that nobody has set follows the others, and so needs no resampling later.
        if (shared && request.order == 0 && !inUse[channel]) request.rate = lastSet;
        const RateChoice choice =
            chooseRate(radio_->rates, top, shared && !resample ? lastSet : request.rate, resample);
        wanted.tuning.receivers[channel].streamRate = choice.stream;
        wanted.tuning.receivers[channel].hardwareRate = choice.hardware;
        if (inUse[channel]) needed = std::max(needed, choice.hardware);
    }
    if (!shared || needed == 0) return;
    for (ReceiverState& receiver : wanted.tuning.receivers) receiver.hardwareRate = needed;
}

}  // namespace shortwave::soapy
