#include "devices/rfspace/models.hpp"

#include <algorithm>
#include <cmath>

#include "devices/rfspace/ad6620.hpp"

namespace shortwave::rfspace {
namespace {

constexpr std::array modelTable{
    Model{"netsdr", "NetSDR", "SDR\x04", Family::NetSdr, 80e6, {4, 40, 2500, 60}, 34e6},
    Model{"sdrip", "SDR-IP", "SDR\x03", Family::SdrIp, 80e6, {10, 40, 2500, 60}, 35e6},
    Model{"cloudiq", "CloudIQ", "CLIQ", Family::Cloud, 122.88e6, {4, 68, 12288, 100}, 56e6},
    Model{"cloudsdr", "CloudSDR", "CLSD", Family::Cloud, 122.88e6, {4, 60, 10240, 100}, 1500e6},
    Model{"afedri", "AFE", "", Family::Afedri, 80e6, {4, 32, 2500}, 40e6},
    Model{"sdr14", "SDR-14", "", Family::Sdr14, ad6620Clock, {}, 33333333},
    Model{"sdriq", "SDR-IQ", {"\x5A\xFF\xA5\x00", 4}, Family::SdrIq, ad6620Clock, {}, 33333333},
    // The divisors that both a NetSDR and an SDR-IP have.
    Model{"generic", "", "", Family::Unknown, 80e6, {20, 60, 2500}, 30e6},
};

constexpr std::array<std::string_view, 10> bandNames{"0-1.8", "1.8-2.8", "2.8-4", "4-5.5", "5.5-7",
                                                     "7-10",  "10-14",   "14-20", "20-28", "28-35"};

// Round figures, and the fastest at each sample size.
bool isWorthListing(const Model& model, unsigned divisor) {
    const auto isRound = [divisor](double clock) { return std::fmod(clock / divisor, 500) == 0; };
    // An AFEDRI's own clock is near 80 or 76.8 MHz, and some hosts stop at its divisor 60.
    if (model.family == Family::Afedri &&
        (isRound(80e6) || isRound(std::round(model.clock / 1e5) * 1e5) || divisor == 60))
        return true;
    return model.hasAd6620() || isRound(model.clock) || divisor == model.divisors.least ||
           divisor == model.divisors.leastAt24Bits;
}

void describeRates(Description& radio, const Model& model) {
    for (const unsigned divisor : divisorsOf(model)) {
        radio.rates.push_back(model.clock / divisor);
        if (isWorthListing(model, divisor)) radio.listedRates.push_back(radio.rates.back());
    }
    radio.initialRate = *std::lower_bound(radio.listedRates.begin(), radio.listedRates.end(), 95000);
    radio.sixteenBitsOnly = model.divisors.leastAt24Bits == 0;
    if (!radio.sixteenBitsOnly) radio.features.insert({Feature::Bits, Feature::SmallPackets, Feature::Dither});
}

std::vector<GainElement> gainsOf(const Unit& unit) {
    const Model& model = unit.model;
    std::vector gains{GainElement::evenly(Gain::Att, -30, 0, 10)};
    if (model.family == Family::Afedri)
        gains = {GainElement::evenly(Gain::Lna, -10, 35, 3, 8), GainElement::evenly(Gain::Adc, 0, 12, 2)};
    // At 6 dB the output clips only when the converter does.
    if (model.hasAd6620()) gains.push_back(GainElement::evenly(Gain::If, 0, 24, 6, 6));
    if (model.divisors.leastAt24Bits != 0) gains.push_back({Gain::Adc, {0, 3.5}});
    for (const Gain stage : {Gain::Lna, Gain::Mixer, Gain::If}) {
        if (unit.downConverter && stage != gains.front().name)
            gains.emplace_back(GainElement::evenly(stage, 0, 15, 1, 8)).calibrated = false;
    }
    return gains;
}

void describeInputs(Description& radio, const Unit& unit) {
    std::vector antennas{Antenna::Ant1};
    if (unit.hasTwoSockets()) antennas.push_back(Antenna::Ant2);
    if (unit.model.family == Family::Sdr14) antennas.push_back(Antenna::Direct);
    radio.gains[Input::Main] = gainsOf(unit);
    if (unit.twoConverters) {
        antennas.push_back(Antenna::Rx2);
        radio.gains[Input::Second] = gainsOf({unit.model});
        radio.features.insert(Feature::Combine);
    }
    radio.antennas.assign(unit.receivers, antennas);
    radio.coherentReceivers = unit.receivers;
    if (unit.receivers > 1) radio.slicedRate = 250000;
    if (unit.receivers > 1) radio.features.insert(Feature::Coherent);
    if (unit.hasTrims()) radio.features.insert(Feature::Trim);
    if (unit.downConverter) radio.features.insert(Feature::AutomaticGain);
}

}  // namespace

std::span<const Model> models() {
    return modelTable;
}

const Model& modelFor(std::string_view product, std::string_view productId) {
    const auto last = modelTable.end() - 1;
    const auto byName =
        std::find_if(modelTable.begin(), last, [&](const Model& row) { return product.starts_with(row.product); });
    if (byName != last || productId.empty()) return *byName;
    // Two of the ids are published in a second form.
    if (productId == "SDR\x05") return modelFor("CloudSDR", "");
    if (productId == std::string_view("\x00\xA5\xFF\x5A", 4)) return modelFor("SDR-IQ", "");
    return *std::find_if(modelTable.begin(), last, [&](const Model& row) { return row.productId == productId; });
}

std::vector<unsigned> divisorsOf(const Model& model) {
    // Most divisors cannot be filtered well. The SDR-14's last two are for captures only.
    if (model.family == Family::Sdr14)
        return {4096, 3072, 2400, 2048, 1764, 1344, 1200, 1000, 800, 600, 500, 420, 340, 220, 52};
    if (model.family == Family::SdrIq) return {4096, 1764, 1200, 600, 420, 340};
    std::vector<unsigned> divisors;
    for (unsigned divisor = model.divisors.most; divisor >= model.divisors.least; divisor -= model.divisors.step)
        divisors.push_back(divisor);
    return divisors;
}

std::span<const std::string_view> preselectorBands() {
    return bandNames;
}

std::size_t preselectorBandOf(double hertz) {
    constexpr std::array edges{1.8e6, 2.8e6, 4e6, 5.5e6, 7e6, 10e6, 14e6, 20e6, 28e6};
    return static_cast<std::size_t>(std::upper_bound(edges.begin(), edges.end(), hertz) - edges.begin());
}

Description describe(const Unit& unit, const OpenOptions& options) {
    const Family family = unit.model.family;
    Description radio;
    radio.model = unit.model.name;
    radio.info = unit.info;
    radio.clockRate = unit.model.clock;
    radio.bands = unit.bands;
    describeRates(radio, unit.model);
    describeInputs(radio, unit);
    if (family == Family::NetSdr || family == Family::SdrIp) {
        radio.features.insert({Feature::Filter, Feature::PulseOutput, Feature::Uart});
        radio.filters = {automaticFilter, bypassFilter};
        radio.filters.insert(radio.filters.end(), bandNames.begin(), bandNames.end());
    }
    if (family == Family::NetSdr) radio.filters.emplace_back(muteFilter);
    if (family == Family::NetSdr && unit.downConverter) radio.filters.emplace_back(converterFilter);
    if (family == Family::NetSdr || family == Family::SdrIp || family == Family::Cloud)
        radio.features.insert(Feature::Diversion);
    if (family == Family::Sdr14) radio.features.insert(Feature::TriggerOnce);
    if (unit.model.hasAd6620()) radio.features.insert(Feature::DcRemoval);
    if (family == Family::Cloud) {
        radio.features.insert(Feature::Filter);
        radio.filters = {automaticFilter, bypassFilter};
    }
    if (family == Family::SdrIq) radio.features.insert(Feature::Uart);
    if (family != Family::Afedri) radio.sensors.insert(Sensor::Overload);
    if (family == Family::NetSdr || family == Family::SdrIp || unit.model.hasAd6620())
        radio.features.insert(Feature::Capture);
    const bool givesRealSamples = family == Family::NetSdr || family == Family::SdrIp || family == Family::Sdr14;
    if (options.aux && givesRealSamples) radio.aux.push_back({AuxChannel::Kind::Wideband, unit.model.clock});
    if (options.aux && unit.twoConverters)
        radio.aux.push_back({AuxChannel::Kind::Wideband, unit.model.clock, Input::Second});
    radio.oneWidebandAtATime = true;
    return radio;
}

}  // namespace shortwave::rfspace
