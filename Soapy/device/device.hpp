#pragma once

#include <SoapySDR/Device.hpp>
#include <mutex>
#include <shared_mutex>

#include "Soapy/device/control_lock.hpp"
#include "Soapy/device/controls.hpp"
#include "Soapy/options/options.hpp"
#include "Soapy/streams/time_base.hpp"
#include "transport/base/log.hpp"
#include "transport/os/process.hpp"

namespace shortwave::soapy {

inline constexpr const char* driverKey = "shortwave";

class Stream;
class ReceiveStream;
struct StreamResult;

// Any thread may call anything. Only the constructor and setupStream throw, and no call waits with the lock held.
// In a forked child its streams are gone, and nothing reaches the radio.
class Device final : public SoapySDR::Device, Pinned {
public:
    using Names = std::vector<std::string>;

    Device(std::unique_ptr<Radio> radio, const Arguments& arguments, std::function<void()> onClosing);
    ~Device() override;

    // device.cpp
    std::string getDriverKey() const override;
    std::string getHardwareKey() const override;
    SoapySDR::Kwargs getHardwareInfo() const override;
    size_t getNumChannels(int direction) const override;
    SoapySDR::Kwargs getChannelInfo(int direction, size_t channel) const override;
    bool getFullDuplex(int direction, size_t channel) const override;
    double getMasterClockRate() const override;

    // device_time.cpp
    bool hasHardwareTime(const std::string& what) const override;
    long long getHardwareTime(const std::string& what) const override { return readTime(*time_, what); }
    void setHardwareTime(long long timeNs, const std::string& what) override;
    Names listTimeSources() const override;
    void setTimeSource(const std::string& source) override { chooseSource(*time_, source); }
    std::string getTimeSource() const override { return sourceOf(*time_); }

    // device_controls.cpp
    Names listAntennas(int direction, size_t channel) const override;
    void setAntenna(int direction, size_t channel, const std::string& name) override;
    std::string getAntenna(int direction, size_t channel) const override;

    Names listGains(int direction, size_t channel) const override;
    bool hasGainMode(int direction, size_t channel) const override;
    void setGainMode(int direction, size_t channel, bool automatic) override;
    bool getGainMode(int direction, size_t channel) const override;
    void setGain(int direction, size_t channel, double value) override;
    void setGain(int direction, size_t channel, const std::string& name, double value) override;
    double getGain(int direction, size_t channel) const override;
    double getGain(int direction, size_t channel, const std::string& name) const override;
    SoapySDR::Range getGainRange(int direction, size_t channel) const override;
    SoapySDR::Range getGainRange(int direction, size_t channel, const std::string& name) const override;

    bool hasDCOffsetMode(int direction, size_t channel) const override;
    void setDCOffsetMode(int direction, size_t channel, bool automatic) override;
    bool getDCOffsetMode(int direction, size_t channel) const override;

    Names listFrequencies(int direction, size_t channel) const override;
    void setFrequency(int direction, size_t channel, double frequency, const SoapySDR::Kwargs& args) override;
    void setFrequency(int direction, size_t channel, const std::string& name, double frequency,
                      const SoapySDR::Kwargs& args) override;
    double getFrequency(int direction, size_t channel) const override;
    double getFrequency(int direction, size_t channel, const std::string& name) const override;
    SoapySDR::RangeList getFrequencyRange(int direction, size_t channel) const override;
    SoapySDR::RangeList getFrequencyRange(int direction, size_t channel, const std::string& name) const override;
    SoapySDR::ArgInfoList getFrequencyArgsInfo(int direction, size_t channel) const override;
    bool hasFrequencyCorrection(int direction, size_t channel) const override;
    void setFrequencyCorrection(int direction, size_t channel, double value) override;
    double getFrequencyCorrection(int direction, size_t channel) const override;

    void setSampleRate(int direction, size_t channel, double rate) override;
    double getSampleRate(int direction, size_t channel) const override;
    std::vector<double> listSampleRates(int direction, size_t channel) const override;
    SoapySDR::RangeList getSampleRateRange(int direction, size_t channel) const override;
    double getBandwidth(int direction, size_t channel) const override;

    // device_settings.cpp
    using SoapySDR::Device::getSettingInfo;
    SoapySDR::ArgInfoList getSettingInfo() const override;
    SoapySDR::ArgInfoList getStreamArgsInfo(int direction, size_t channel) const override;
    void writeSetting(const std::string& key, const std::string& value) override;
    std::string readSetting(const std::string& key) const override;
    void writeSetting(int direction, size_t channel, const std::string& key, const std::string& value) override;
    std::string readSetting(int direction, size_t channel, const std::string& key) const override;

    // device_sensors.cpp
    using SoapySDR::Device::getSensorInfo;
    using SoapySDR::Device::listSensors;
    using SoapySDR::Device::readSensor;
    Names listSensors() const override;
    SoapySDR::ArgInfo getSensorInfo(const std::string& key) const override;
    std::string readSensor(const std::string& key) const override;

    // device_peripherals.cpp
    Names listClockSources() const override;
    void setClockSource(const std::string& source) override;
    std::string getClockSource() const override;
    Names listGPIOBanks() const override;
    void writeGPIO(const std::string& bank, unsigned value) override;
    void writeGPIO(const std::string& bank, unsigned value, unsigned mask) override;
    unsigned readGPIO(const std::string& bank) const override;
    unsigned readGPIODir(const std::string& bank) const override;
    void writeI2C(int addr, const std::string& data) override;
    std::string readI2C(int addr, size_t numBytes) override;
    Names listUARTs() const override;
    void writeUART(const std::string& which, const std::string& data) override;
    std::string readUART(const std::string& which, long timeoutUs) const override;

    // device_streams.cpp
    Names getStreamFormats(int direction, size_t channel) const override;
    std::string getNativeStreamFormat(int direction, size_t channel, double& fullScale) const override;
    SoapySDR::Stream* setupStream(int direction, const std::string& format, const std::vector<size_t>& channels,
                                  const SoapySDR::Kwargs& args) override;
    void closeStream(SoapySDR::Stream* handle) override;
    int activateStream(SoapySDR::Stream* handle, int flags, long long timeNs, size_t numElems) override;
    int deactivateStream(SoapySDR::Stream* handle, int flags, long long timeNs) override;

    // device_samples.cpp
    size_t getStreamMTU(SoapySDR::Stream* handle) const override;
    int readStream(SoapySDR::Stream* handle, void* const* buffs, size_t numElems, int& flags, long long& timeNs,
                   long timeoutUs) override;
    int writeStream(SoapySDR::Stream* handle, const void* const* buffs, size_t numElems, int& flags, long long timeNs,
                    long timeoutUs) override;
    int readStreamStatus(SoapySDR::Stream* handle, size_t& chanMask, int& flags, long long& timeNs,
                         long timeoutUs) override;
    size_t getNumDirectAccessBuffers(SoapySDR::Stream* handle) override;
    int getDirectAccessBufferAddrs(SoapySDR::Stream* handle, size_t buffer, void** buffs) override;
    int acquireReadBuffer(SoapySDR::Stream* handle, size_t& buffer, const void** buffs, int& flags, long long& timeNs,
                          long timeoutUs) override;
    void releaseReadBuffer(SoapySDR::Stream* handle, size_t buffer) override;
    int acquireWriteBuffer(SoapySDR::Stream* handle, size_t& buffer, void** buffs, long timeoutUs) override;
    void releaseWriteBuffer(SoapySDR::Stream* handle, size_t buffer, size_t numElems, int& flags,
                            long long timeNs) override;

private:
    friend class Slice;
    using Lock = ControlLock;

    // What the application's threads meet at. A forked child gets its own, since a thread that it lacks may hold these.
    struct Locks {
        std::mutex controls;
        // Held shared by calls that wait, so that the destructor can wait for them.
        std::shared_mutex waitingCalls;
    };
    Locks& locks() const;

    // The lock, with the record brought up to date on whatever the radio refused.
    Lock lockControls() const;
    // Hands the record to the streams and the radio.
    Revision commit() const;
    // False if the radio refused it.
    bool await(Revision revision) const;

    [[nodiscard]] std::optional<Tuner> tunerAt(int direction, size_t channel) const;
    // The rate of a wideband, microphone or speaker channel.
    [[nodiscard]] std::optional<double> auxiliaryRate(int direction, size_t channel) const;
    // Reads the record, or gives an empty value for a channel that cannot be tuned.
    template <typename Read>
    auto inspect(int direction, size_t channel, const Read& read) const {
        const Lock lock = lockControls();
        const auto tuner = tunerAt(direction, channel);
        return tuner ? read(*tuner) : decltype(read(*tuner)){};
    }
    void change(int direction, size_t channel, const std::function<void(Tuner)>& write);
    [[nodiscard]] ChannelSet channelsSharingRate(size_t channel) const;
    [[nodiscard]] SoapySDR::ArgInfoList describe(Option::Scope scope) const;

    // device_actions.cpp: the keys that are not listed. False, or nothing, for any other.
    bool writeAction(const std::string& key, const std::string& value);
    [[nodiscard]] std::optional<std::string> readAction(const std::string& key) const;

    [[nodiscard]] std::shared_ptr<Stream> find(SoapySDR::Stream* handle) const;
    [[nodiscard]] std::shared_ptr<Stream> activeRival(const Stream& stream) const;
    [[nodiscard]] StreamOptions optionsFor(const Arguments& arguments) const;
    SoapySDR::Stream* addStream(int direction, const std::string& format, const std::vector<size_t>& channels,
                                const SoapySDR::Kwargs& args, std::shared_ptr<TimeBase> time);
    void deactivate(Stream& stream, bool refused = false);
    int finishRead(ReceiveStream& stream, const StreamResult& result, int& flags, long long& timeNs);

    // A slice has a time of its own.
    [[nodiscard]] long long readTime(TimeBase& time, const std::string& what) const;
    void chooseSource(TimeBase& time, const std::string& source);
    static std::string sourceOf(const TimeBase& time);
    // With the lock held.
    void anchorIfIdle(TimeBase& time) const;
    // Nothing when that slice closes.
    void setSlice(std::size_t receiver, std::optional<Scaling> scaling);

    const Birthplace birthplace_;
    const std::function<void()> onClosing_;
    std::unique_ptr<Radio> radio_;
    const Description& description_;
    const std::shared_ptr<TimeBase> time_ = std::make_shared<TimeBase>(*radio_);
    std::atomic<bool> closing_ = false;

    mutable Locks locks_;
    // Getters, too, learn of refusals.
    mutable Controls controls_;
    OptionValues options_;
    std::vector<std::shared_ptr<Stream>> streams_;
};

}  // namespace shortwave::soapy
