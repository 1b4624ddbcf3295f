// The module's entry points.

#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>

#include "Soapy/device/device.hpp"
#include "Soapy/options/device_arguments.hpp"

namespace shortwave::soapy {
namespace {

void logThroughSoapy(log::Level level, const std::string& message) {
    constexpr std::array levels{SOAPY_SDR_DEBUG, SOAPY_SDR_INFO, SOAPY_SDR_WARNING, SOAPY_SDR_ERROR};
    SoapySDR::log(levels.at(static_cast<std::size_t>(level)), "shortwave: " + message);
}

SoapySDR::KwargsList findRadios(const SoapySDR::Kwargs& arguments) {
    log::setSink(logThroughSoapy);
    SoapySDR::KwargsList results;
    try {
        for (const Found& radio : search(queryFrom(arguments))) {
            SoapySDR::Kwargs& result = results.emplace_back();
            result = {{"driver", driverKey},
                      {"label", radio.label()},
                      {"serial", radio.serial},
                      {"protocol", radio.protocol}};
            if (!radio.onUsb()) result["addr"] = radio.addr();
        }
    } catch (const std::exception& failure) {
        // Without a driver key, the arguments may be meant for another module.
        log::write(arguments.contains("driver") ? log::Level::Warning : log::Level::Debug, failure.what());
    }
    return results;
}

SoapySDR::Device* makeDevice(const SoapySDR::Kwargs& arguments) {
    log::setSink(logThroughSoapy);
    try {
        for (const auto& [key, value] : arguments) {
            if (const auto meant = nearMiss(key))
                log::warning("ignoring the unknown argument '{}'; did you mean '{}'?", key, *meant);
        }
        const OpenOptions options = openOptionsFrom(arguments);
        return new Device(openRadio(queryFrom(arguments), options), arguments);
    } catch (const std::exception& failure) {
        throw std::runtime_error(std::string("shortwave: ") + failure.what());
    }
}

const SoapySDR::Registry registration(driverKey, &findRadios, &makeDevice, SOAPY_SDR_ABI_VERSION);

}  // namespace
}  // namespace shortwave::soapy
