#pragma once

#include <span>

#include "Soapy/streams/rates.hpp"
#include "devices/wanted.hpp"

namespace shortwave::soapy {

struct RateChoice {
    double stream;
    double hardware;
};

// `rates` are the hardware's, ascending, of which those up to `top` may be used.
RateChoice chooseRate(std::span<const double> rates, double top, double request, bool resample,
                      double lowest = lowestResampledRate);

// Remembers the rates that the application asked for, and works out what each receiver runs at.
class RatePlan {
public:
    explicit RatePlan(const Description& radio);

    void request(ChannelSet channels, double rate);
    // Gives these channels the one rate that was most recently asked of any of them.
    void unify(ChannelSet channels);
    void apply(Wanted& wanted, double top);

private:
    struct Request {
        double rate;
        // 0 if the application never asked.
        unsigned order = 0;
    };

    [[nodiscard]] Request newest(ChannelSet channels) const;
    // Given what the streams in use need of the rate that slices share.
    double holdForSlices(const Wanted& wanted, double needed, double top);

    const Description* radio_;
    std::vector<Request> requests_;
    unsigned requestCount_ = 0;
    double heldRate_ = 0;
};

}  // namespace shortwave::soapy
