#include "devices/hpsdr/front_end.hpp"

#include <cmath>

namespace shortwave::hpsdr {
namespace {

constexpr double fullDriveDb = 48;

}  // namespace

GainElement stepAttenuator() {
    return GainElement::evenly(Gain::Att, -31, 0, 1);
}

GainElement mercuryPad() {
    return {Gain::Att, {-20, 0}};
}

GainElement alexAttenuator() {
    return GainElement::evenly(Gain::Alex, -30, 0, 10);
}

GainElement fixedGain() {
    return {Gain::Att, {0}};
}

void describeReceivers(Description& radio, std::size_t receivers, std::size_t converters, FilterBoard filters,
                       const GainElement& attenuator) {
    std::vector<Antenna> antennas = mainAntennas(filters);
    radio.gains[Input::Main] = {attenuator};
    for (std::size_t converter = 1; converter < converters; ++converter) {
        antennas.push_back(socketOf(static_cast<Input>(converter)));
        radio.gains[static_cast<Input>(converter)] = {attenuator};
    }
    radio.antennas.assign(receivers, antennas);
    if (filters == FilterBoard::HighPass) {
        radio.gains[Input::Main].push_back(alexAttenuator());
        radio.features.insert(Feature::Rev24PaBoard);
    }
    radio.filters = filterNames(filters);
    if (filters != FilterBoard::None) radio.features.insert(Feature::Filter);
    radio.listedRates = radio.rates;
}

void describeTransmitter(Description& radio, const TransmitSide& side) {
    std::vector<Antenna> antennas = mainAntennas(side.filters);
    std::erase_if(antennas, [](Antenna antenna) { return !antennaRelay(antenna); });
    radio.transmitter = {
        radio.bands.front(), {side.rate}, antennas, GainElement::evenly(Gain::Drive, 0, fullDriveDb, 0.125)};
    // Those of both protocols' tables, of the gateware's own choice, and of the N2ADR board.
    radio.transmitter->filterEdges = {2.4e6, 2.5e6, 3e6, 4.5e6, 5e6, 8e6, 15e6, 16.5e6, 22e6, 24e6, 27e6, 32e6, 35.6e6};
    radio.transmitter->amplifier = amplifierOf(radio.model, side.obeysPaSwitch);
    radio.transmitter->lead = side.lead;
    radio.features.insert({Feature::Transmit, Feature::Drive});
    if (side.obeysPaSwitch) radio.features.insert(Feature::PaSwitch);
    if (side.inhibitLine) radio.features.insert(Feature::InhibitInput);
    radio.inhibitLine = side.inhibitLine.value_or(0);
    if (!side.coupler.fitted()) return;
    radio.features.insert(Feature::SwrMeter);
    radio.sensors.insert({Sensor::ForwardPower, Sensor::ReversePower, Sensor::Swr});
}

std::map<std::string, std::string> atlasVersions(std::span<const unsigned> mercuries, unsigned penelope) {
    std::map<std::string, std::string> versions;
    const auto note = [&](const std::string& board, unsigned tenths) {
        if (tenths != 0) versions[board] = fmt::format("{:.1f}", tenths / 10.0);
    };
    for (std::size_t i = 0; i < mercuries.size(); ++i)
        note(i == 0 ? "mercury" : fmt::format("mercury{}", i + 1), mercuries[i]);
    note("penelope", penelope);
    return versions;
}

void describePanel(Description& radio, bool hasCodec) {
    radio.features.insert({Feature::StraightKey, Feature::OutputLines});
    if (hasCodec) radio.features.insert({Feature::IambicKeyer, Feature::Microphone});
    radio.sensors.insert({Sensor::PttIn, Sensor::DotIn});
    if (hasCodec) radio.sensors.insert(Sensor::DashIn);
    radio.outputLines = 7;
}

std::vector<std::string> atlasClockNames() {
    return {"mercury", "penelope", "external"};
}

unsigned referenceCode(AtlasClock clock) {
    return 2 - static_cast<unsigned>(clock);
}

Keying keyingOf(Transmitter& transmitter) {
    transmitter.watch();
    // The keyer takes over the transmitter, and reads its keys from the samples, so it rests while the host sends.
    const bool keyer = transmitter.keyerArmed() && transmitter.idle();
    return {transmitter.state(),        transmitter.keyed(),       keyer,
            transmitter.switchedOver(), transmitter.keyerChosen(), transmitter.hostSendsCw(),
            transmitter.hostKeys()};
}

unsigned lineGain(const Settings& settings) {
    return static_cast<unsigned>(std::lround((settings.lineGainDb + 34.5) / 1.5));
}

double driveAmplitude(double driveDb) {
    return std::pow(10, (driveDb - fullDriveDb) / 20);
}

unsigned driveByte(const Keying& keying) {
    return keying.powered() ? static_cast<unsigned>(std::lround(255 * driveAmplitude(keying.state.driveDb))) : 0;
}

unsigned attenuation(const Wanted& wanted, Input input) {
    return static_cast<unsigned>(std::lround(-wanted.gain(input, Gain::Att)));
}

bool usesFeedback(const Wanted& wanted) {
    return wanted.tunedSpan(Input::Dac).has_value();
}

unsigned keyedAttenuation(const Wanted& wanted) {
    if (!usesFeedback(wanted)) return mostAttenuation;
    return static_cast<unsigned>(
        std::lround(wanted.settings.feedbackAttenuationDb.value_or(attenuation(wanted, Input::Main))));
}

Antenna inputSocket(const Wanted& wanted, const Keying& keying) {
    const FeedbackAntenna feedback = wanted.settings.feedbackAntenna;
    if (!keying.radiates() || (usesFeedback(wanted) && feedback == FeedbackAntenna::Auto))
        return wanted.tuning.mainAntenna;
    return usesFeedback(wanted) && feedback == FeedbackAntenna::Bypass ? Antenna::Bypass : Antenna::Ant1;
}

Band spanOn(const Wanted& wanted, Input input) {
    const double first = wanted.tuning.receivers.front().frequency;
    return wanted.tunedSpan(input).value_or(Band{first, first});
}

unsigned antennaInForce(const Wanted& wanted, const Keying& keying) {
    const unsigned transmit = antennaRelay(keying.state.antenna).value_or(0);
    return keying.armed() ? transmit : antennaRelay(wanted.tuning.mainAntenna).value_or(transmit);
}

unsigned linesInForce(const Wanted& wanted, const Keying& keying) {
    return keying.armed() ? wanted.transmitLines() : wanted.receiveLines();
}

}  // namespace shortwave::hpsdr
