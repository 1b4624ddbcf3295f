// The device's life and identity.

#include "Soapy/device/device.hpp"

#include "Soapy/streams/stream.hpp"

namespace shortwave::soapy {

Device::Device(std::unique_ptr<Radio> radio, const Arguments& arguments, std::function<void()> onClosing)
    : onClosing_(std::move(onClosing)),
      radio_(std::move(radio)),
      description_(radio_->description()),
      controls_(*radio_) {
    readArguments(options_, arguments, Option::Scope::Setting, &description_);
    readArguments(options_, arguments, Option::Scope::Stream, &description_);
    controls_.setSettings(options_);
    commit();
}

Device::~Device() {
    if (!birthplace_.isHere()) {
        // They belong to threads that this process lacks, and would wait for them.
        processWide<std::vector<decltype(streams_)>>().push_back(std::move(streams_));
        processWide<std::vector<std::unique_ptr<Radio>>>().push_back(std::move(radio_));
        return;
    }
    onClosing_();
    closing_ = true;
    Lock lock(locks().controls);
    const auto streams = streams_;
    lock.unlock();
    for (const auto& stream : streams) closeStream(reinterpret_cast<SoapySDR::Stream*>(stream.get()));
    { const std::unique_lock noCallsRemain(locks().waitingCalls); }
    // The application's log handler may still call a getter.
    radio_->shutDown();
    flushLog();
}

Device::Locks& Device::locks() const {
    return birthplace_.isHere() ? locks_ : processWide<Locks>();
}

bool Device::await(Revision revision) const {
    const bool done = radio_->await(revision);
    flushLog();
    return done;
}

Device::Lock Device::lockControls() const {
    Lock lock(locks().controls);
    if (!birthplace_.isHere()) return lock;
    const auto correction = radio_->takeCorrection();
    // A newer state is on its way to the radio, and will be corrected in its turn.
    if (correction && correction->revision == controls_.wanted().revision) {
        controls_.adopt(correction->tuning);
        commit();
    }
    if (controls_.fitTopRate()) commit();
    return lock;
}

Revision Device::commit() const {
    Wanted& wanted = controls_.wanted();
    ++wanted.revision;
    // So that no later change finds a key down, or starts a tuner.
    if (!wanted.keyerMaySend()) wanted.keys = {};
    if (wanted.settings.apollo != Apollo::Tuner) wanted.tunerCycle = false;
    if (!birthplace_.isHere()) return wanted.revision;
    for (const auto& stream : streams_) {
        if (stream->active) stream->follow(wanted);
    }
    radio_->apply(wanted);
    return wanted.revision;
}

std::optional<Tuner> Device::tunerAt(int direction, size_t channel) const {
    if (direction == SOAPY_SDR_RX && channel < description_.receivers()) return Tuner{false, channel};
    if (direction == SOAPY_SDR_TX && channel == 0 && description_.transmitter) return Tuner{true, 0};
    return std::nullopt;
}

std::optional<double> Device::auxiliaryRate(int direction, size_t channel) const {
    if (channel >= getNumChannels(direction) || tunerAt(direction, channel)) return std::nullopt;
    return direction == SOAPY_SDR_RX ? description_.aux[channel - description_.receivers()].rate : audioRate;
}

std::string Device::getDriverKey() const {
    return driverKey;
}

std::string Device::getHardwareKey() const {
    return description_.model;
}

SoapySDR::Kwargs Device::getHardwareInfo() const {
    SoapySDR::Kwargs info = description_.info;
    if (birthplace_.isHere()) info.merge(radio_->readings().info());
    return info;
}

size_t Device::getNumChannels(int direction) const {
    if (direction == SOAPY_SDR_RX) return description_.receivers() + description_.aux.size();
    if (direction != SOAPY_SDR_TX) return 0;
    return (description_.transmitter ? 1U : 0U) + (description_.speaker ? 2U : 0U);
}

SoapySDR::Kwargs Device::getChannelInfo(int direction, size_t channel) const {
    if (tunerAt(direction, channel)) return {{"kind", "iq"}};
    if (!auxiliaryRate(direction, channel)) return {};
    if (direction == SOAPY_SDR_TX) {
        return {{"kind", "speaker"}, {"side", channel + 1 == getNumChannels(direction) ? "right" : "left"}};
    }
    const AuxChannel& aux = description_.aux[channel - description_.receivers()];
    if (aux.kind == AuxChannel::Kind::Microphone) return {{"kind", "microphone"}};
    return {{"kind", "wideband"}, {"converter", aux.input == Input::Main ? "1" : "2"}};
}

bool Device::getFullDuplex(int direction, size_t channel) const {
    return channel < getNumChannels(direction);
}

double Device::getMasterClockRate() const {
    return description_.clockRate;
}

void Device::setSlice(std::size_t receiver, std::optional<Scaling> scaling) {
    const Lock lock = lockControls();
    Wanted& wanted = controls_.wanted();
    wanted.slices.erase(receiver);
    if (scaling) wanted.slices[receiver] = *scaling;
    if (!wanted.needsRadio()) controls_.planRates();
    commit();
}

}  // namespace shortwave::soapy
