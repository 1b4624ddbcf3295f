#include "devices/tangerine/models.hpp"

#include "devices/model_table.hpp"
#include "devices/tangerine/wire.hpp"

namespace shortwave::tangerine {
namespace {

constexpr std::array modelTable{Model{"tangerine", "TangerineSDR", 122.88e6, {0.1e6, 54e6}}};

}  // namespace

std::span<const Model> models() {
    return modelTable;
}

const Model& chooseModel(const OpenOptions& options) {
    return options.model.empty() ? modelTable.front() : modelNamed(models(), options.model);
}

Description describe(const Model& model, const std::vector<double>& rates, bool transmits, const OpenOptions& options) {
    Description radio;
    radio.model = model.name;
    radio.info["product"] = model.product;
    radio.clockRate = model.clock;
    radio.bands = {model.band};
    radio.rates = radio.listedRates = rates;
    // The other channels have one rate each.
    if (options.dataChannel != DataChannel::Iq)
        radio.rates = radio.listedRates = {options.dataChannel == DataChannel::Ft8 ? 4000.0 : 375.0};
    radio.initialRate = *std::lower_bound(radio.rates.begin(), radio.rates.end() - 1, 48000);
    radio.antennas.assign(options.receiverCount(mostSubchannels, mostSubchannels), {Antenna::Ant1, Antenna::Rx2});
    radio.gains[Input::Main] = radio.gains[Input::Second] = {GainElement::evenly(Gain::Att, -30, 0, 10)};
    radio.features.insert(Feature::UtcTime);
    radio.slicedRate = radio.initialRate;
    if (!transmits || options.dataChannel != DataChannel::Iq) return radio;

    // At lower rates one packet lasts so long that unkeying would be slow.
    constexpr double lowestTransmitRate = 24000;
    const std::vector<double> fastEnough(std::lower_bound(rates.begin(), rates.end() - 1, lowestTransmitRate),
                                         rates.end());
    radio.transmitter = {radio.bands.front(), fastEnough, {Antenna::Ant1}, std::nullopt};
    // Nothing is known of its queue.
    radio.transmitter->lead = {60ms, 60ms};
    radio.features.insert(Feature::Transmit);
    return radio;
}

}  // namespace shortwave::tangerine
