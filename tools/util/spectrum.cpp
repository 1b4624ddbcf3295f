#include "tools/util/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "tools/util/open_radio.hpp"
#include "tools/util/spectrum_view.hpp"
#include "transport/os/terminal.hpp"

namespace shortwave::util {
namespace {

std::size_t widebandChannel(const SoapySDR::Device& device) {
    for (std::size_t channel = 0; channel < device.getNumChannels(SOAPY_SDR_RX); ++channel) {
        if (device.getChannelInfo(SOAPY_SDR_RX, channel)["kind"] == "wideband") return channel;
    }
    throw std::runtime_error("this radio has no wideband channel");
}

void setUp(SoapySDR::Device& device, const SpectrumRequest& request) {
    const auto rates = device.listSampleRates(SOAPY_SDR_RX, 0);
    device.setSampleRate(SOAPY_SDR_RX, 0,
                         request.rate.value_or(*std::lower_bound(rates.begin(), rates.end() - 1, 150000)));
    if (request.frequency) device.setFrequency(SOAPY_SDR_RX, 0, *request.frequency);
    device.setAntenna(SOAPY_SDR_RX, 0, request.antenna);
    if (request.gain) device.setGain(SOAPY_SDR_RX, 0, *request.gain);
}

}  // namespace

void showSpectrum(const std::string& arguments, const SpectrumRequest& request) {
    SoapySDR::Kwargs deviceArguments = parseArguments(arguments);
    // A filter that follows the tuning would hide most of the band.
    if (request.wideband) deviceArguments.insert({{"aux", "true"}, {"filter", "bypass"}});
    const DeviceOwner device = openOnlyRadio(deviceArguments);
    setUp(*device, request);
    Reception reception(*device, {request.wideband ? widebandChannel(*device) : 0});
    const double centre = device->getFrequency(SOAPY_SDR_RX, 0);
    const auto measure = [&] {
        if (request.wideband) return Spectrum::ofReal(reception.take(std::size_t{1} << 20U), reception.rate());
        const std::size_t size = reception.rate() < 20000 ? 512 : 4096;
        return Spectrum::ofComplex(reception.take(std::max(size, static_cast<std::size_t>(reception.rate() / 10))),
                                   size, centre, reception.rate());
    };
    const std::string title =
        fmt::format("{}, {}", device->getHardwareInfo()["product"],
                    request.wideband ? "wideband"
                                     : fmt::format("{:.6f} MHz, {:.0f} S/s, gain {} dB", centre / 1e6, reception.rate(),
                                                   device->getGain(SOAPY_SDR_RX, 0)));
    if (!isTerminal(stdout)) return printFrame(title, measure());

    catchInterruptions(Catch::Stops);
    LiveView view(title);
    const auto end = request.seconds > 0 ? Clock::now() + fromSeconds(request.seconds) : Clock::time_point::max();
    while (!takeInterruption() && Clock::now() < end) view.show(measure());
}

}  // namespace shortwave::util
