#include "devices/tangerine/models.hpp"

#include "devices/tangerine/wire.hpp"

namespace shortwave::tangerine {

Description describe(const std::vector<double>& rates, bool transmits, const OpenOptions& options) {
    if (!options.model.empty() && options.model != modelName) {
        throw std::invalid_argument(
            fmt::format("model={} is not valid for this radio's protocol: it must be {}", options.model, modelName));
    }
    Description radio;
    radio.model = modelName;
    radio.info["product"] = productName;
    radio.clockRate = 122.88e6;
    radio.bands = {{0.1e6, 54e6}};
    radio.rates = radio.listedRates = rates;
    radio.initialRate = *std::lower_bound(rates.begin(), rates.end() - 1, 48000);
    radio.antennas.assign(options.receiverCount(mostSubchannels, mostSubchannels), {Antenna::Ant1, Antenna::Rx2});
    radio.gains[Input::Main] = radio.gains[Input::Second] = {GainElement::evenly(Gain::Att, -30, 0, 10)};
    radio.features.insert(Feature::UtcTime);
    if (!transmits) return radio;

    // At lower rates one packet lasts so long that unkeying would be slow.
    constexpr double lowestTransmitRate = 24000;
    const std::vector<double> fastEnough(std::lower_bound(rates.begin(), rates.end() - 1, lowestTransmitRate),
                                         rates.end());
    radio.transmitter = {radio.bands.front(), fastEnough, {Antenna::Ant1}, std::nullopt};
    radio.features.insert(Feature::Transmit);
    return radio;
}

}  // namespace shortwave::tangerine
