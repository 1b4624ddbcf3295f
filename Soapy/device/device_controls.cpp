// Antennas, gains, frequency and rate.

#include "Soapy/device/device.hpp"
#include "Soapy/device/names.hpp"
#include "Soapy/streams/receive_stream.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

constexpr const char* radioFrequency = "RF";

SoapySDR::Range toRange(Band band) {
    return {band.lowest, band.highest};
}

bool isRadioFrequency(const std::string& name) {
    return lowerCase(trim(name)) == lowerCase(radioFrequency);
}

}  // namespace

void Device::change(int direction, size_t channel, const std::function<void(Tuner)>& write) {
    const Lock lock = lockControls();
    const auto tuner = tunerAt(direction, channel);
    if (!tuner) return;
    write(*tuner);
    commit();
}

Device::Names Device::listAntennas(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner tuner) {
        Names names;
        for (const Antenna antenna : controls_.antennas(tuner)) names.push_back(nameOf(antenna));
        return names;
    });
}

void Device::setAntenna(int direction, size_t channel, const std::string& name) {
    change(direction, channel, [&](Tuner tuner) { controls_.setAntenna(tuner, name); });
}

std::string Device::getAntenna(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner tuner) { return nameOf(controls_.antenna(tuner)); });
}

Device::Names Device::listGains(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner tuner) {
        Names names;
        for (const GainElement& element : controls_.gainElements(tuner)) names.push_back(nameOf(element.name));
        return names;
    });
}

bool Device::hasGainMode(int direction, size_t channel) const {
    return direction == SOAPY_SDR_RX && tunerAt(direction, channel) && description_.has(Feature::AutomaticGain);
}

void Device::setGainMode(int direction, size_t channel, bool automatic) {
    if (hasGainMode(direction, channel))
        change(direction, channel, [&](Tuner) { controls_.wanted().automaticGain = automatic; });
}

bool Device::getGainMode(int direction, size_t channel) const {
    return inspect(direction, channel,
                   [&](Tuner tuner) { return !tuner.transmit && controls_.wanted().automaticGain; });
}

void Device::setGain(int direction, size_t channel, double value) {
    change(direction, channel, [&](Tuner tuner) { controls_.setGain(tuner, std::nullopt, value); });
}

void Device::setGain(int direction, size_t channel, const std::string& name, double value) {
    change(direction, channel, [&](Tuner tuner) { controls_.setGain(tuner, name, value); });
}

double Device::getGain(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner tuner) { return controls_.gain(tuner, std::nullopt); });
}

double Device::getGain(int direction, size_t channel, const std::string& name) const {
    return inspect(direction, channel, [&](Tuner tuner) { return controls_.gain(tuner, name); });
}

SoapySDR::Range Device::getGainRange(int direction, size_t channel) const {
    return toRange(inspect(direction, channel, [&](Tuner tuner) { return controls_.gainRange(tuner, std::nullopt); }));
}

SoapySDR::Range Device::getGainRange(int direction, size_t channel, const std::string& name) const {
    return toRange(inspect(direction, channel, [&](Tuner tuner) { return controls_.gainRange(tuner, name); }));
}

bool Device::hasDCOffsetMode(int direction, size_t channel) const {
    return direction == SOAPY_SDR_RX && tunerAt(direction, channel) && description_.has(Feature::DcRemoval);
}

void Device::setDCOffsetMode(int direction, size_t channel, bool automatic) {
    if (hasDCOffsetMode(direction, channel))
        change(direction, channel, [&](Tuner) { controls_.wanted().removeDc = automatic; });
}

bool Device::getDCOffsetMode(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner tuner) { return !tuner.transmit && controls_.wanted().removeDc; });
}

Device::Names Device::listFrequencies(int direction, size_t channel) const {
    return tunerAt(direction, channel) ? Names{radioFrequency} : Names{};
}

void Device::setFrequency(int direction, size_t channel, double frequency, const SoapySDR::Kwargs& /*args*/) {
    change(direction, channel, [&](Tuner tuner) { controls_.setFrequency(tuner, frequency); });
}

void Device::setFrequency(int direction, size_t channel, const std::string& name, double frequency,
                          const SoapySDR::Kwargs& args) {
    if (isRadioFrequency(name)) return setFrequency(direction, channel, frequency, args);
    const Lock lock = lockControls();
    controls_.warnOnce("component " + name,
                       fmt::format("ignoring the frequency component '{}'; there is only {}", name, radioFrequency));
}

double Device::getFrequency(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner tuner) { return controls_.frequency(tuner); });
}

double Device::getFrequency(int direction, size_t channel, const std::string& name) const {
    return isRadioFrequency(name) ? getFrequency(direction, channel) : 0;
}

SoapySDR::RangeList Device::getFrequencyRange(int direction, size_t channel) const {
    return inspect(direction, channel,
                   [&](Tuner tuner) { return SoapySDR::RangeList{toRange(controls_.frequencyRange(tuner))}; });
}

SoapySDR::RangeList Device::getFrequencyRange(int direction, size_t channel, const std::string& name) const {
    return isRadioFrequency(name) ? getFrequencyRange(direction, channel) : SoapySDR::RangeList{};
}

SoapySDR::ArgInfoList Device::getFrequencyArgsInfo(int /*direction*/, size_t /*channel*/) const {
    return {};
}

bool Device::hasFrequencyCorrection(int direction, size_t channel) const {
    return tunerAt(direction, channel).has_value();
}

void Device::setFrequencyCorrection(int direction, size_t channel, double value) {
    change(direction, channel, [&](Tuner) {
        const Option& ppm = *findOption("ppm", description_);
        if (!std::isnan(value)) options_.ppm = std::clamp(value, ppm.least, ppm.most);
        if (options_.ppm != value)
            controls_.warnOnce("ppm",
                               fmt::format("a correction of {} ppm is out of range; using {}", value, options_.ppm));
        controls_.setSettings(options_);
    });
}

double Device::getFrequencyCorrection(int direction, size_t channel) const {
    return inspect(direction, channel, [&](Tuner) { return options_.ppm; });
}

ChannelSet Device::channelsSharingRate(size_t channel) const {
    ChannelSet sharing = ChannelSet().set(channel);
    const ChannelSet inUse = controls_.wanted().channels();
    for (ChannelSet before; before != sharing;) {
        before = sharing;
        sharing = controls_.withPartners(sharing);
        for (const auto& stream : streams_) {
            if (stream->transmits() || (stream->channels & sharing).none()) continue;
            // A stream that is merely set up does not drag along channels that others are using.
            sharing |= stream->active ? stream->channels : stream->channels & ~inUse;
        }
    }
    return sharing;
}

void Device::setSampleRate(int direction, size_t channel, double rate) {
    const std::shared_lock waiting(locks().waitingCalls);
    Revision revision = 0;
    std::shared_ptr<ReceiveStream> restarted;
    change(direction, channel, [&](Tuner tuner) {
        const double before = controls_.rate(tuner).stream;
        controls_.setRate(tuner, channelsSharingRate(channel), rate);
        revision = controls_.wanted().revision + 1;
        if (tuner.transmit || controls_.rate(tuner).stream == before) return;
        for (const auto& stream : streams_) {
            if (stream->active && !stream->transmits() && stream->channels[channel])
                restarted = std::static_pointer_cast<ReceiveStream>(stream);
        }
    });
    if (!restarted || !birthplace_.isHere()) return;
    await(revision);
    // If the radio refused, the stream goes back to its old rate here.
    lockControls();
    if (radio_->readings().connected()) restarted->awaitSamples(500ms);
}

double Device::getSampleRate(int direction, size_t channel) const {
    if (const auto fixed = auxiliaryRate(direction, channel)) return *fixed;
    return inspect(direction, channel, [&](Tuner tuner) { return controls_.rate(tuner).stream; });
}

std::vector<double> Device::listSampleRates(int direction, size_t channel) const {
    if (const auto fixed = auxiliaryRate(direction, channel)) return {*fixed};
    return inspect(direction, channel, [&](Tuner tuner) { return controls_.listedRates(tuner); });
}

SoapySDR::RangeList Device::getSampleRateRange(int direction, size_t channel) const {
    SoapySDR::RangeList points;
    for (const double rate : listSampleRates(direction, channel)) points.emplace_back(rate, rate);
    return points;
}

double Device::getBandwidth(int direction, size_t channel) const {
    if (const auto fixed = auxiliaryRate(direction, channel)) return *fixed / 2;
    return inspect(direction, channel, [&](Tuner tuner) {
        const RateChoice rate = controls_.rate(tuner);
        return usableShare * std::min(rate.stream, rate.hardware);
    });
}

}  // namespace shortwave::soapy
