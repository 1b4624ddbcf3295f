#include "devices/hpsdr/meters.hpp"

#include <algorithm>
#include <cmath>

namespace shortwave::hpsdr {

void reportPower(const Coupler& coupler, PowerReading raw, double transmitHertz, Readings& readings) {
    if (!coupler.fitted()) return;
    if (coupler.eitherWay && raw.reverse > raw.forward) std::swap(raw.forward, raw.reverse);
    const auto watts = [&](unsigned reading, unsigned offset, double k) {
        const double volts = reading > offset ? (reading - offset) * coupler.reference / 4095 : 0;
        return volts * volts / k;
    };
    const double forward = watts(raw.forward, coupler.forwardOffset, coupler.forwardK);
    const double reverse =
        watts(raw.reverse, coupler.reverseOffset, transmitHertz >= 50e6 ? coupler.reverseKOn6m : coupler.reverseK);
    readings.set(Sensor::ForwardPower, forward);
    readings.set(Sensor::ReversePower, reverse);

    // Below this the readings are mostly noise.
    constexpr double leastWatts = 0.05;
    constexpr double mostReflection = 0.98;
    if (forward < leastWatts) return;
    const double reflection = std::min(std::sqrt(reverse / forward), mostReflection);
    readings.set(Sensor::Swr, (1 + reflection) / (1 - reflection));
}

}  // namespace shortwave::hpsdr
