#pragma once

#include "Soapy/device/device.hpp"

namespace shortwave::soapy {

// One receiver of a radio, as a device of its own. Its channel 0 is that receiver of the whole device, which it shares
// with the other slices. It has its own frequency, rate, streams, time and scaling.
class Slice final : public SoapySDR::Device, Pinned {
public:
    using Names = std::vector<std::string>;
    using Kwargs = SoapySDR::Kwargs;
    using Handle = SoapySDR::Stream*;

    // `radio` has the arguments that find the radio. Throws, with the cause.
    Slice(const Arguments& radio, std::size_t receiver, const Arguments& arguments, std::function<void()> onClosing);
    ~Slice() override;

    Kwargs getHardwareInfo() const override;
    Names listAntennas(int way, size_t channel) const override;
    void setAntenna(int way, size_t channel, const std::string& name) override;

    using SoapySDR::Device::getSettingInfo;
    SoapySDR::ArgInfoList getSettingInfo() const override { return offered(whole_->getSettingInfo()); }
    SoapySDR::ArgInfoList getStreamArgsInfo(int way, size_t channel) const override {
        return offered(whole_->getStreamArgsInfo(way, at(way, channel)));
    }
    void writeSetting(const std::string& key, const std::string& value) override;
    std::string readSetting(const std::string& key) const override;
    void writeSetting(int way, size_t channel, const std::string& key, const std::string& value) override {
        if (channel < getNumChannels(way)) writeSetting(key, value);
    }
    std::string readSetting(int way, size_t channel, const std::string& key) const override {
        return channel < getNumChannels(way) ? readSetting(key) : "";
    }

    Handle setupStream(int way, const std::string& format, const std::vector<size_t>& channels,
                       const Kwargs& args) override;
    void closeStream(Handle stream) override;

    long long getHardwareTime(const std::string& what) const override { return whole_->readTime(*time_, what); }
    void setHardwareTime(long long timeNs, const std::string& what) override {
        if (what.empty()) time_->set(timeNs);
    }
    void setTimeSource(const std::string& source) override { whole_->chooseSource(*time_, source); }
    std::string getTimeSource() const override { return soapy::Device::sourceOf(*time_); }
    size_t getNumChannels(int way) const override { return way == SOAPY_SDR_RX ? 1 : 0; }

    // The rest is the whole device's.

    std::string getDriverKey() const override { return whole_->getDriverKey(); }
    std::string getHardwareKey() const override { return whole_->getHardwareKey(); }
    double getMasterClockRate() const override { return whole_->getMasterClockRate(); }
    bool hasHardwareTime(const std::string& what) const override { return whole_->hasHardwareTime(what); }
    Names listTimeSources() const override { return whole_->listTimeSources(); }

    using SoapySDR::Device::getSensorInfo;
    using SoapySDR::Device::listSensors;
    using SoapySDR::Device::readSensor;
    Names listSensors() const override { return whole_->listSensors(); }
    SoapySDR::ArgInfo getSensorInfo(const std::string& key) const override { return whole_->getSensorInfo(key); }
    std::string readSensor(const std::string& key) const override { return whole_->readSensor(key); }

// Declares a call that takes a direction and a channel, and passes it on.
// NOLINTBEGIN(bugprone-macro-parentheses): a type and a member's name cannot take them.
#define SHORTWAVE_GETTER(Result, call) \
    Result call(int way, size_t channel) const override { return whole_->call(way, at(way, channel)); }
#define SHORTWAVE_NAMED_GETTER(Result, call)                                       \
    SHORTWAVE_GETTER(Result, call)                                                 \
    Result call(int way, size_t channel, const std::string& name) const override { \
        return whole_->call(way, at(way, channel), name);                          \
    }
#define SHORTWAVE_SETTER(call, Value) \
    void call(int way, size_t channel, Value value) override { whole_->call(way, at(way, channel), value); }
    // NOLINTEND(bugprone-macro-parentheses)

    SHORTWAVE_GETTER(Kwargs, getChannelInfo)
    SHORTWAVE_GETTER(bool, getFullDuplex)
    SHORTWAVE_GETTER(std::string, getAntenna)
    SHORTWAVE_GETTER(Names, listGains)
    SHORTWAVE_GETTER(bool, hasGainMode)
    SHORTWAVE_GETTER(bool, getGainMode)
    SHORTWAVE_SETTER(setGainMode, bool)
    SHORTWAVE_SETTER(setGain, double)
    SHORTWAVE_NAMED_GETTER(double, getGain)
    SHORTWAVE_NAMED_GETTER(SoapySDR::Range, getGainRange)
    SHORTWAVE_GETTER(bool, hasDCOffsetMode)
    SHORTWAVE_GETTER(bool, getDCOffsetMode)
    SHORTWAVE_SETTER(setDCOffsetMode, bool)
    SHORTWAVE_GETTER(Names, listFrequencies)
    SHORTWAVE_NAMED_GETTER(double, getFrequency)
    SHORTWAVE_NAMED_GETTER(SoapySDR::RangeList, getFrequencyRange)
    SHORTWAVE_GETTER(SoapySDR::ArgInfoList, getFrequencyArgsInfo)
    SHORTWAVE_GETTER(bool, hasFrequencyCorrection)
    SHORTWAVE_GETTER(double, getFrequencyCorrection)
    SHORTWAVE_SETTER(setFrequencyCorrection, double)
    SHORTWAVE_SETTER(setSampleRate, double)
    SHORTWAVE_GETTER(double, getSampleRate)
    SHORTWAVE_GETTER(std::vector<double>, listSampleRates)
    SHORTWAVE_GETTER(SoapySDR::RangeList, getSampleRateRange)
    SHORTWAVE_GETTER(double, getBandwidth)
    SHORTWAVE_GETTER(Names, getStreamFormats)
#undef SHORTWAVE_GETTER
#undef SHORTWAVE_NAMED_GETTER
#undef SHORTWAVE_SETTER

    void setGain(int way, size_t channel, const std::string& name, double value) override {
        whole_->setGain(way, at(way, channel), name, value);
    }
    void setFrequency(int way, size_t channel, double frequency, const Kwargs& args) override {
        whole_->setFrequency(way, at(way, channel), frequency, args);
    }
    void setFrequency(int way, size_t channel, const std::string& name, double frequency, const Kwargs& args) override {
        whole_->setFrequency(way, at(way, channel), name, frequency, args);
    }
    std::string getNativeStreamFormat(int way, size_t channel, double& fullScale) const override {
        return whole_->getNativeStreamFormat(way, at(way, channel), fullScale);
    }

    int activateStream(Handle stream, int flags, long long timeNs, size_t numElems) override {
        return whole_->activateStream(stream, flags, timeNs, numElems);
    }
    int deactivateStream(Handle stream, int flags, long long timeNs) override {
        return whole_->deactivateStream(stream, flags, timeNs);
    }
    size_t getStreamMTU(Handle stream) const override { return whole_->getStreamMTU(stream); }
    int readStream(Handle stream, void* const* buffs, size_t numElems, int& flags, long long& timeNs,
                   long timeoutUs) override {
        return whole_->readStream(stream, buffs, numElems, flags, timeNs, timeoutUs);
    }
    size_t getNumDirectAccessBuffers(Handle stream) override { return whole_->getNumDirectAccessBuffers(stream); }
    int getDirectAccessBufferAddrs(Handle stream, size_t buffer, void** buffs) override {
        return whole_->getDirectAccessBufferAddrs(stream, buffer, buffs);
    }
    int acquireReadBuffer(Handle stream, size_t& buffer, const void** buffs, int& flags, long long& timeNs,
                          long timeoutUs) override {
        return whole_->acquireReadBuffer(stream, buffer, buffs, flags, timeNs, timeoutUs);
    }
    void releaseReadBuffer(Handle stream, size_t buffer) override { whole_->releaseReadBuffer(stream, buffer); }

private:
    // The whole device's channel, or one that it lacks.
    [[nodiscard]] size_t at(int way, size_t channel) const {
        return channel < getNumChannels(way) ? receiver_ : mostChannels;
    }
    [[nodiscard]] SoapySDR::ArgInfoList offered(SoapySDR::ArgInfoList list) const;
    [[nodiscard]] const Option* optionFor(const std::string& key) const;

    const std::size_t receiver_;
    const std::function<void()> onClosing_;
    const std::unique_ptr<soapy::Device, void (*)(SoapySDR::Device*)> whole_;
    const std::shared_ptr<TimeBase> time_;

    mutable std::mutex mutex_;
    OptionValues own_;
    std::set<Handle> streams_;
};

}  // namespace shortwave::soapy
