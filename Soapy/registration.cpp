// The module's entry points.

#include <SoapySDR/Registry.hpp>

#include "Soapy/device/slice.hpp"
#include "Soapy/options/device_arguments.hpp"

namespace shortwave::soapy {
namespace {

// By where their radios are. SoapySDR counts how often it has handed out a device, and deletes it after the last.
struct OpenDevices {
    std::mutex mutex;
    std::map<std::string, SoapySDR::Device*> byPlace;
    // Two threads may open one radio at once, and a slice opens its radio.
    std::map<std::string, std::recursive_mutex> opening;
};

SoapySDR::Kwargs describeFound(const Found& radio, std::optional<std::size_t> slice) {
    const std::string suffix = slice ? fmt::format("/{}", *slice) : "";
    SoapySDR::Kwargs result{{"driver", driverKey},
                            {"label", radio.label() + suffix},
                            {"serial", radio.shownSerial() + suffix},
                            {"protocol", radio.protocol}};
    if (!radio.onUsb()) result["addr"] = radio.addr();
    if (slice) result["slice"] = std::to_string(*slice);
    return result;
}

// However a radio or a slice was named, this process runs it once.
SoapySDR::Device* openOnce(const Found& radio, std::optional<std::size_t> slice, const OpenOptions& options,
                           const Arguments& arguments) {
    auto& devices = processWide<OpenDevices>();
    // With its serial, since it may have moved and left its address to another.
    const std::string place = radio.place() + " " + radio.serial + (slice ? fmt::format("/{}", *slice) : "");
    std::unique_lock lock(devices.mutex);
    std::recursive_mutex& opening = devices.opening[radio.place()];
    lock.unlock();
    const std::scoped_lock turn(opening);
    lock.lock();
    if (const auto open = devices.byPlace.find(place); open != devices.byPlace.end()) {
        log::warning("{} is already open in this program; sharing that device, with the settings that it has",
                     describeFound(radio, slice).at("label"));
        return open->second;
    }
    lock.unlock();
    const auto forget = [&devices, place] {
        const std::scoped_lock closing(devices.mutex);
        devices.byPlace.erase(place);
    };
    std::unique_ptr<SoapySDR::Device> device;
    if (slice) device = std::make_unique<Slice>(describeFound(radio, std::nullopt), *slice, arguments, forget);
    if (!slice) device = std::make_unique<Device>(openRadio(radio, options), arguments, forget);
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
        Arguments whole = arguments;
        const auto slice = takeSlice(whole);
        const Query query = queryFrom(whole);
        const std::vector<Found> radios = search(query);
        requireNoTwins(query, radios);
        for (const Found& radio : radios) results.push_back(describeFound(radio, slice));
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
        Arguments whole = arguments;
        const auto slice = takeSlice(whole);
        return openOnce(chooseRadio(queryFrom(whole), options), slice, options, whole);
    } catch (const std::exception& failure) {
        // As when a slice's radio did not open.
        if (std::string_view(failure.what()).starts_with("shortwave: ")) throw;
        throw std::runtime_error(std::string("shortwave: ") + failure.what());
    }
}

const SoapySDR::Registry registration(driverKey, &findRadios, &makeDevice, SOAPY_SDR_ABI_VERSION);

}  // namespace
}  // namespace shortwave::soapy
