#include "devices/rfspace/afedri.hpp"

#include <numeric>

#include "transport/base/errors.hpp"

namespace shortwave::rfspace {
namespace {

using enum AfedriCommand;

struct AfedriMode {
    std::size_t lanes;
    std::size_t receivers;
    // The first receiver tunes all.
    bool locked;
};
// By their codes. The fourth is the sum of two.
constexpr std::array<AfedriMode, 6> afedriModes{
    {{1, 1, false}, {2, 2, true}, {2, 2, false}, {1, 2, true}, {4, 4, true}, {4, 4, false}}};

std::optional<unsigned> askMode(Conversation& radio) {
    const auto mode = radio.askAfedri(ReadMode);
    return mode && (*mode & 0xFFU) < afedriModes.size() ? std::optional(*mode & 0xFFU) : std::nullopt;
}

// Each has its own, kept in two words of its memory.
double askClock(Conversation& radio, double fallback) {
    const double clock = (radio.askAfedri(ReadMemory, 1).value_or(0) & 0xFFFFU) * 65536.0 +
                         (radio.askAfedri(ReadMemory, 0).value_or(0) & 0xFFFFU);
    return clock >= 20e6 && clock <= 200e6 ? clock : fallback;
}

}  // namespace

bool provesToBeAfedri(Conversation& radio) {
    // Nobody knows what a true SDR-IP makes of the command, and its boot code is 1.00 or later.
    const auto boot = radio.request(Item::Version, {0});
    return boot && boot->size() >= 3 && readLittle(*boot, 1, 2) < 100 && radio.askAfedri(ReadNameSetting);
}

void identifyAfedri(Conversation& radio, const OpenOptions& options, Unit& unit) {
    unit.model.clock = askClock(radio, unit.model.clock);
    unit.bands = {{0, std::floor(unit.model.clock / 2)}};
    unit.downConverter = radio.askAfedri(ReadTunerReference).value_or(0) != 0;
    if (unit.downConverter) unit.bands.push_back({unit.bands.front().highest, 1450e6});
    // No command gives the count.
    const std::size_t byName = unit.info["product"].starts_with("AFE822x") ? 2 : 1;
    unit.receivers = options.receiverCount(std::max(byName, afedriModes.at(askMode(radio).value_or(0)).receivers), 4);
}

Plan AfedriControl::prepare(Conversation& radio, const Plan& plan) {
    const auto code = static_cast<Byte>(plan.lanes.size() == 1 ? 0 : plan.lanes.size() / 2 * 3 - (plan.locked ? 2 : 1));
    if (!modeFound_) modeFound_ = askMode(radio);
    radio.askAfedri(Mode, code);
    radio.askAfedri(Broadcasting, 0);
    radio.askAfedri(BackOffOnOverload, 0);
    sent_.clear();

    const AfedriMode mode = afedriModes.at(askMode(radio).value_or(code));
    const bool serves = mode.lanes == mode.receivers && mode.lanes >= plan.lanes.size() &&
                        (plan.lanes.size() == 1 || mode.locked == plan.locked);
    if (!serves)
        throw Refused(fmt::format(
            "the AFEDRI does not take its channel mode {}; it may have fewer receivers, so give receivers=N", code));
    Plan onWire = plan;
    onWire.lanes.resize(mode.lanes);
    std::iota(onWire.lanes.begin(), onWire.lanes.end(), 0);
    return onWire;
}

void AfedriControl::follow(Conversation& radio, const Unit& unit, const Plan& plan, const Wanted& wanted) {
    const auto gain = [&](Gain element) { return wanted.gain(Input::Main, element); };
    for (const std::size_t lane : plan.lanes) {
        const auto send = [&](AfedriCommand command, double value) {
            const auto step = static_cast<Byte>(std::lround(value));
            const auto [entry, isNew] = sent_.try_emplace({command, afedriChannel(lane)}, step);
            if (std::exchange(entry->second, step) != step || isNew)
                radio.askAfedri(command, step, afedriChannel(lane));
        };
        send(FrontEndGain, 1 + gain(Gain::Adc) / 2);
        if (!unit.downConverter) continue;
        send(AutomaticLna, wanted.automaticGain ? 1 : 0);
        send(AutomaticMixer, wanted.automaticGain ? 1 : 0);
        send(TunerLna, afedriGainStep(wanted));
        send(TunerMixer, gain(Gain::Mixer));
        send(TunerIf, gain(Gain::If));
    }
}

void AfedriControl::restore(Conversation& radio) {
    if (modeFound_) radio.askAfedri(Mode, static_cast<Byte>(*modeFound_));
    modeFound_.reset();
}

}  // namespace shortwave::rfspace
