#include "devices/rfspace/items.hpp"

#include <algorithm>
#include <cmath>

namespace shortwave::rfspace {
namespace {

constexpr Byte preselectorBypass = 11;
constexpr double unityScale = 0x7FFF;

// One of the radio's two channels, with what it is set for.
struct Path {
    Byte id;
    Input input;
    double frequency;
};

std::vector<Path> afedriPaths(const Plan& plan, const Wanted& wanted) {
    std::vector<Path> paths;
    for (const std::size_t lane : plan.lanes) {
        if (lane < wanted.tuning.receivers.size())
            paths.push_back({afedriChannel(lane), Input::Main, wanted.tuning.receivers[lane].frequency});
    }
    return paths;
}

std::vector<Path> pathsFor(const Plan& plan, const Wanted& wanted) {
    const auto pathOf = [&](Byte id, std::size_t lane) {
        const ReceiverState& receiver = wanted.tuning.receivers[isReal(plan.format) ? 0 : plan.lanes[lane]];
        return Path{id, receiver.input, receiver.frequency};
    };
    const double first = pathOf(firstChannel, 0).frequency;
    switch (plan.mode) {
        case ChannelMode::First: return {{firstChannel, Input::Main, first}};
        case ChannelMode::Second: return {{secondChannel, Input::Second, first}};
        case ChannelMode::Sum:
        case ChannelMode::Difference:
            return {{firstChannel, Input::Main, first}, {secondChannel, Input::Second, first}};
        default: return {pathOf(firstChannel, 0), pathOf(secondChannel, 1)};
    }
}

Byte preselectorCode(const Plan& plan, const Wanted& wanted, const std::vector<Path>& paths) {
    const auto bands = preselectorBands();
    const auto named = std::find(bands.begin(), bands.end(), wanted.settings.filter);
    if (named != bands.end()) return static_cast<Byte>(named - bands.begin() + 1);
    if (wanted.settings.filter == muteFilter) return preselectorBypass + 1;
    if (wanted.settings.filter == converterFilter) return preselectorBypass + 2;
    // It follows one oscillator, and would shut out the other on the same input.
    const bool straddles = paths.front().input == paths.back().input &&
                           preselectorBandOf(paths.front().frequency) != preselectorBandOf(paths.back().frequency);
    return wanted.settings.filter == bypassFilter || straddles || isReal(plan.format) ? preselectorBypass : 0;
}

void addFrequencies(std::vector<ItemValue>& items, const Unit& unit, const Wanted& wanted,
                    const std::vector<Path>& paths) {
    const auto add = [&](Byte id, double hertz) {
        // The correction must not carry it out of the radio's range.
        const auto band = std::find_if(unit.bands.begin(), unit.bands.end() - 1,
                                       [&](Band candidate) { return hertz <= candidate.highest; });
        const auto corrected =
            static_cast<std::uint64_t>(std::llround(std::clamp(wanted.corrected(hertz), band->lowest, band->highest)));
        const std::uint64_t fifthByte = unit.model.hasAd6620() ? std::uint64_t{1} << 32U : 0;
        items.push_back({Item::Frequency, channelValue(id, 5, corrected | fifthByte)});
    };
    // In one message, so that the two oscillators keep their phase difference.
    if (unit.hasTrims() && paths.size() == 2 && paths[0].frequency == paths[1].frequency)
        return add(bothChannels, paths[0].frequency);
    for (const Path& path : paths) add(path.id, path.frequency);
    constexpr Byte frontPanel = 0x01;
    if (unit.model.family == Family::SdrIp) add(frontPanel, paths[0].frequency);
}

void addGains(std::vector<ItemValue>& items, const Unit& unit, const Wanted& wanted, const Path& path) {
    const auto gain = [&](Gain element) { return static_cast<Byte>(std::lround(wanted.gain(path.input, element))); };
    if (unit.model.family == Family::Afedri)
        return items.push_back({Item::RfGain, {path.id, static_cast<Byte>(afedriGainStep(wanted) * 8 + 1)}});
    items.push_back({Item::RfGain, {path.id, gain(Gain::Att)}});
    if (unit.model.hasAd6620()) items.push_back({Item::IfGain, {0, gain(Gain::If)}});
    if (unit.model.divisors.leastAt24Bits != 0) {
        items.push_back(
            {Item::AdModes,
             {path.id, static_cast<Byte>(bitIf(wanted.settings.dither, 0) | bitIf(gain(Gain::Adc) != 0, 1))}});
    }
    if (unit.downConverter && path.input == Input::Main) {
        items.push_back(
            {Item::ConverterGains,
             {static_cast<Byte>(wanted.automaticGain), gain(Gain::Lna), gain(Gain::Mixer), gain(Gain::If), 0}});
    }
}

void addTrims(std::vector<ItemValue>& items, double degrees, double scale) {
    const auto scaled = [](double share) {
        return static_cast<std::uint64_t>(std::lround(unityScale * std::min(share, 1.0)));
    };
    items.push_back({Item::PhaseOffset,
                     channelValue(secondChannel, 4, static_cast<std::uint64_t>(std::llround(degrees / 360 * 0x1p32)))});
    items.push_back({Item::AmplitudeScale, channelValue(firstChannel, 2, scaled(scale > 1 ? 1 / scale : 1))});
    items.push_back({Item::AmplitudeScale, channelValue(secondChannel, 2, scaled(scale))});
}

}  // namespace

std::vector<ItemValue> planItems(const Unit& unit, const Plan& plan) {
    std::vector<ItemValue> items;
    if (unit.model.family == Family::NetSdr) items.push_back({Item::ChannelMode, {static_cast<Byte>(plan.mode)}});
    if (!unit.model.hasAd6620() && unit.model.family != Family::Afedri)
        items.push_back({Item::PacketSize, {static_cast<Byte>(plan.smallPackets)}});
    constexpr Byte risingEdge = 2;
    const bool triggered = plan.capture == Capture::Triggered;
    if (unit.model.family == Family::SdrIp || unit.model.family == Family::Cloud)
        items.push_back({Item::Trigger,
                         {firstChannel, triggered ? risingEdge : Byte{0},
                          static_cast<Byte>(triggered ? plan.captureBlocks : 0), 0}});
    return items;
}

std::vector<ItemValue> liveItems(const Unit& unit, const Plan& plan, const Wanted& wanted) {
    const Family family = unit.model.family;
    const std::vector<Path> paths = family == Family::Afedri ? afedriPaths(plan, wanted) : pathsFor(plan, wanted);
    std::vector<ItemValue> items;
    addFrequencies(items, unit, wanted, paths);
    for (const Path& path : paths) {
        addGains(items, unit, wanted, path);
        if (family == Family::NetSdr || family == Family::SdrIp)
            items.push_back({Item::Preselector, {path.id, preselectorCode(plan, wanted, paths)}});
    }
    constexpr Byte cloudBypass = 8;
    if (family == Family::Cloud)
        items.push_back(
            {Item::Preselector, {firstChannel, wanted.settings.filter == bypassFilter ? cloudBypass : Byte{0}}});
    if (unit.hasTwoSockets())
        items.push_back(
            {Item::InputPort, {firstChannel, wanted.tuning.mainAntenna == Antenna::Ant2 ? Byte{2} : Byte{1}}});
    if (unit.hasTrims())
        addTrims(items, wanted.settings.phaseTrimDegrees, paths.size() == 2 ? wanted.settings.scaleTrim : 1);
    if (family == Family::NetSdr || family == Family::SdrIp)
        items.push_back({Item::PulseOutput, {firstChannel, static_cast<Byte>(wanted.settings.pulseOutput)}});
    return items;
}

std::vector<ItemValue> restingItems(const Unit& unit) {
    std::vector<ItemValue> items = planItems(unit, {});
    if (unit.hasTrims()) addTrims(items, 0, 1);
    return items;
}

}  // namespace shortwave::rfspace
