#include "devices/hpsdr/meters.hpp"

#include <utility>

namespace shortwave::hpsdr {

Watts wattsOf(const Coupler& coupler, PowerReading raw, double transmitHertz) {
    if (coupler.eitherWay && raw.reverse > raw.forward) std::swap(raw.forward, raw.reverse);
    const auto watts = [&](unsigned reading, unsigned offset, double k) {
        const double volts = reading > offset ? (reading - offset) * coupler.reference / 4095 : 0;
        return volts * volts / k;
    };
    return {watts(raw.forward, coupler.forwardOffset, coupler.forwardK),
            watts(raw.reverse, coupler.reverseOffset, transmitHertz >= 50e6 ? coupler.reverseKOn6m : coupler.reverseK)};
}

}  // namespace shortwave::hpsdr
