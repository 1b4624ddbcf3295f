// The module's entry points.

#include <SoapySDR/Registry.hpp>

#include "Soapy/device/device.hpp"
#include "Soapy/options/device_arguments.hpp"

namespace shortwave::soapy {
namespace {

// By where their radios are. SoapySDR counts how often it has handed out a device, and deletes it after the last.
struct OpenDevices {
    std::mutex mutex;
    std::map<std::string, Device*> byPlace;
};

// However a radio was named, this process runs it once.
Device* openOnce(const Found& radio, const OpenOptions& options, const Arguments& arguments) {
    auto& devices = processWide<OpenDevices>();
    // With its serial, since it may have moved and left its address to another.
    const std::string place = radio.place() + " " + radio.serial;
    std::unique_lock lock(devices.mutex);
    if (const auto open = devices.byPlace.find(place); open != devices.byPlace.end()) {
        log::warning("{} is already open in this program; sharing that device, with the settings that it has",
                     radio.label());
        return open->second;
    }
    lock.unlock();
    auto device = std::make_unique<Device>(openRadio(radio, options), arguments, [&devices, place] {
        const std::scoped_lock closing(devices.mutex);
        devices.byPlace.erase(place);
    });
    lock.lock();
    return devices.byPlace[place] = device.release();
}

// The application's handler has seen a call's lines when the call returns.
struct LoggedCall : Pinned {
    LoggedCall() { relayLogToSoapy(); }
    ~LoggedCall() { flushLog(); }
};

SoapySDR::KwargsList findRadios(const SoapySDR::Kwargs& arguments) {
    const LoggedCall call;
    SoapySDR::KwargsList results;
    try {
        const Query query = queryFrom(arguments);
        const std::vector<Found> radios = search(query);
        requireNoTwins(query, radios);
        for (const Found& radio : radios) {
            SoapySDR::Kwargs& result = results.emplace_back();
            result = {{"driver", driverKey},
                      {"label", radio.label()},
                      {"serial", radio.shownSerial()},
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
    const LoggedCall call;
    try {
        checkKeys(arguments);
        const OpenOptions options = openOptionsFrom(arguments);
        return openOnce(chooseRadio(queryFrom(arguments), options), options, arguments);
    } catch (const std::exception& failure) {
        throw std::runtime_error(std::string("shortwave: ") + failure.what());
    }
}

const SoapySDR::Registry registration(driverKey, &findRadios, &makeDevice, SOAPY_SDR_ABI_VERSION);

}  // namespace
}  // namespace shortwave::soapy
