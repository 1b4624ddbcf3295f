#include "tools/util/open_radio.hpp"

#include <algorithm>
#include <stdexcept>

#include <SoapySDR/Modules.hpp>
#include <SoapySDR/Registry.hpp>

#include "transport/base/text.hpp"

namespace shortwave::util {

SoapySDR::Kwargs parseArguments(const std::string& text) {
    if (!trim(text).empty() && text.find('=') == std::string::npos) {
        throw std::invalid_argument(
            "'" + text + "' is not device arguments; they look like addr=192.168.1.50 or serial=...,force=true");
    }
    SoapySDR::Kwargs arguments = SoapySDR::KwargsFromString(text);
    arguments["driver"] = "shortwave";
    return arguments;
}

SoapySDR::KwargsList findRadios(const SoapySDR::Kwargs& arguments) {
    // Other modules are slow to load, and some of them chatter.
    for (const std::string& path : SoapySDR::listModules()) {
        if (path.find("shortwave") != std::string::npos &&
            !SoapySDR::Registry::listFindFunctions().contains("shortwave"))
            SoapySDR::loadModule(path);
    }
    if (!SoapySDR::Registry::listFindFunctions().contains("shortwave")) {
        throw std::runtime_error(
            "SoapySDR does not have the shortwave module; install it, or name its folder in SOAPY_SDR_PLUGIN_PATH");
    }
    return SoapySDR::Device::enumerate(arguments);
}

void requireOnlyOne(const std::vector<std::string>& labels) {
    if (labels.size() > 1)
        throw std::runtime_error("there are several radios: " + join(labels) + ". Choose one with serial= or addr=");
}

DeviceOwner openOnlyRadio(const SoapySDR::Kwargs& arguments) {
    std::vector<std::string> labels;
    for (const auto& radio : findRadios(arguments)) labels.push_back(radio.at("label"));
    requireOnlyOne(labels);
    return {SoapySDR::Device::make(arguments), [](SoapySDR::Device* device) { SoapySDR::Device::unmake(device); }};
}

Reception::Reception(SoapySDR::Device& device, const std::vector<std::size_t>& channels,
                     const SoapySDR::Kwargs& arguments, const std::string& format, std::optional<Duration> start)
    : device_(device),
      channels_(channels.size()),
      real_(device.getChannelInfo(SOAPY_SDR_RX, channels.front())["kind"] == "wideband"),
      rate_(device.getSampleRate(SOAPY_SDR_RX, channels.front())),
      stream_(device.setupStream(SOAPY_SDR_RX, real_ ? SOAPY_SDR_F32 : format, channels, arguments)) {
    if (device.activateStream(stream_, start ? SOAPY_SDR_HAS_TIME : 0, start.value_or(Duration{}).count()) == 0) return;
    device.closeStream(stream_);
    throw std::runtime_error("the radio did not start");
}

Reception::~Reception() {
    device_.closeStream(stream_);
}

Reception::Block Reception::read(std::span<void* const> buffers, std::size_t count) {
    int flags = 0;
    long long time = 0;
    const int got = device_.readStream(stream_, buffers.data(), count, flags, time, 100000);
    return {got, Duration(time)};
}

std::vector<Sample> Reception::take(std::size_t count) {
    std::vector<Sample> samples;
    std::vector<const void*> buffers(channels_);
    for (const auto deadline = Clock::now() + 3s + 2 * durationOf(static_cast<std::int64_t>(count), rate_);
         Clock::now() < deadline;) {
        std::size_t handle = 0;
        int flags = 0;
        long long time = 0;
        const int got = device_.acquireReadBuffer(stream_, handle, buffers.data(), flags, time, 100000);
        if (got == SOAPY_SDR_OVERFLOW) samples.clear();
        if (got <= 0) continue;
        if (real_) std::copy_n(static_cast<const float*>(buffers[0]), got, std::back_inserter(samples));
        if (!real_) std::copy_n(static_cast<const Sample*>(buffers[0]), got, std::back_inserter(samples));
        device_.releaseReadBuffer(stream_, handle);
        if (samples.size() >= count || (flags & SOAPY_SDR_END_BURST) != 0) return samples;
    }
    throw std::runtime_error("no unbroken samples arrive");
}

std::optional<Duration> Reception::skip() {
    std::vector<const void*> buffers(channels_);
    std::size_t handle = 0;
    int flags = 0;
    long long time = 0;
    const int got = device_.acquireReadBuffer(stream_, handle, buffers.data(), flags, time, 100000);
    if (got <= 0) return std::nullopt;
    device_.releaseReadBuffer(stream_, handle);
    return Duration(time) + durationOf(got, rate_);
}

}  // namespace shortwave::util
