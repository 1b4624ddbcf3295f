#include "devices/hpsdr/protection.hpp"

namespace shortwave::hpsdr {

void Protection::notePower(const Coupler& coupler, PowerReading raw, Duration time) {
    if (!coupler.fitted() || !radio_.transmitter) return;
    const Watts power = wattsOf(coupler, raw, context_.transmitter.state().frequency);
    context_.readings.set(Sensor::ForwardPower, power.forward);
    context_.readings.set(Sensor::ReversePower, power.reverse);
    context_.readings.set(Sensor::ExciterPower, raw.exciter);
    // Below this the readings are mostly noise.
    constexpr double leastWatts = 0.05;
    if (power.forward >= leastWatts) context_.readings.set(Sensor::Swr, swrOf(power));

    const double limit = context_.wanted.settings.swrLimit;
    if (limit == 0 || !swr_.exceeds(limit, radio_.transmitter->amplifier.ratedWatts, power, time)) return;
    context_.transmitter.trip(Fault::Swr, fmt::format("the SWR is above swr_limit={}; check the antenna", limit));
}

void Protection::noteInputs(unsigned levels) {
    context_.readings.inputLines = levels;
    inputs_ = levels;
    review();
}

void Protection::noteTemperature(double celsius) {
    context_.readings.set(Sensor::Temperature, celsius);
    hot_ = celsius > (hot_ ? 50 : 55);
    review();
}

void Protection::review() {
    const Settings& settings = context_.wanted.settings;
    // The input is pulled up, and low inhibits.
    const bool inhibited = settings.txInhibit && inputs_ && !bitOf(*inputs_, radio_.inhibitLine);
    context_.transmitter.setCause(Fault::Inhibit, inhibited, "the radio's inhibit input is active");
    // Band volts take the place of the radio's own cut-out.
    context_.transmitter.setCause(Fault::Temperature, settings.bandVolts && hot_,
                                  "the radio has passed 55 C, and must cool to 50 C");
}

}  // namespace shortwave::hpsdr
