#include "devices/rfspace/plan.hpp"

#include <bit>
#include <cmath>
#include <numeric>

#include "transport/base/errors.hpp"

namespace shortwave::rfspace {
namespace {

bool fillsFifo(Capture capture) {
    return capture == Capture::Blocks || capture == Capture::Once;
}

bool allows24Bits(const Model& model, const Settings& settings) {
    return model.divisors.leastAt24Bits != 0 && settings.bits != Bits::Sixteen && !fillsFifo(settings.capture);
}

void chooseChannelMode(Plan& plan, const Wanted& wanted) {
    const auto onSecond = [&](std::size_t lane) {
        return wanted.tuning.receivers[plan.lanes[lane]].input == Input::Second;
    };
    if (plan.lanes.size() == 1) {
        const Combine combine = plan.lanes.front() == 0 ? wanted.settings.combine : Combine::Off;
        plan.mode = onSecond(0) ? ChannelMode::Second : ChannelMode::First;
        if (combine != Combine::Off) plan.mode = combine == Combine::Sum ? ChannelMode::Sum : ChannelMode::Difference;
    } else if (onSecond(0) == onSecond(1)) {
        plan.mode = onSecond(0) ? ChannelMode::BothOnSecond : ChannelMode::BothOnMain;
    } else {
        plan.mode = ChannelMode::OneEach;
        if (onSecond(0)) std::swap(plan.lanes[0], plan.lanes[1]);
    }
}

Byte usbCaptureMode(const Model& model, Capture capture) {
    // An SDR-IQ cannot repeat by itself, so it is started again after each capture.
    if (capture == Capture::Blocks) return model.family == Family::SdrIq ? 2 : 1;
    return static_cast<Byte>(capture);
}

}  // namespace

ChannelSet Plan::channels() const {
    ChannelSet all;
    for (const std::size_t lane : lanes) all.set(lane);
    return all;
}

Byte afedriChannel(std::size_t receiver) {
    return static_cast<Byte>(receiver == 0 ? 0 : receiver + 1);
}

Byte afedriGainStep(const Wanted& wanted) {
    return static_cast<Byte>(std::lround((wanted.gain(Input::Main, Gain::Lna) + 10) / 3));
}

double topRateFor(const Unit& unit, const Wanted& wanted) {
    const Model& model = unit.model;
    if (model.hasAd6620())
        return wanted.settings.capture == Capture::Continuous ? model.clock / leastContinuousUsbDivisor : model.clock;
    const bool needs24Bits = wanted.settings.bits == Bits::TwentyFour && allows24Bits(model, wanted.settings);
    unsigned lanes = unit.receivers == 2 && wanted.carried()[0] && wanted.carried()[1] ? 2 : 1;
    if (model.family == Family::Afedri) lanes = static_cast<unsigned>(std::bit_ceil(wanted.receiversNeeded()));
    return model.clock / (lanes * (needs24Bits ? model.divisors.leastAt24Bits : model.divisors.least));
}

Plan planFor(const Unit& unit, const Wanted& wanted, ChannelSet channels) {
    const Settings& settings = wanted.settings;
    const std::size_t wideband = wanted.tuning.receivers.size();
    Plan plan{.smallPackets = settings.smallPackets,
              .directInput = wanted.tuning.mainAntenna == Antenna::Direct,
              .capture = settings.capture,
              .hasAd6620 = unit.model.hasAd6620(),
              .destination = wanted.destination};
    for (std::size_t channel = 0; channel <= wideband + 1; ++channel) {
        if (channels[channel]) plan.lanes.push_back(channel);
    }
    if (unit.model.family == Family::Afedri) {
        // It sends its first one, two or four receivers.
        plan.lanes.resize(std::bit_ceil(static_cast<std::size_t>(std::bit_width(channels.to_ulong()))));
        std::iota(plan.lanes.begin(), plan.lanes.end(), 0);
        plan.locked = settings.coherent && plan.lanes.size() > 1;
    }
    if ((channels >> wideband).any() && unit.model.family != Family::Afedri) {
        if (plan.lanes.size() > 1)
            throw Refused("this radio sends either I/Q or wideband samples, and not both at once");
        plan.format = WireFormat::RealLittle16;
        if (!channels[wideband]) plan.mode = ChannelMode::Second;
        plan.divisor = divisorsOf(unit.model).front();
        if (plan.endsWithTrigger())
            throw Refused("capture=triggered is not possible on this radio's wideband channel; use blocks or once");
        if (plan.capture == Capture::Continuous) plan.capture = Capture::Blocks;
    } else {
        if (unit.model.family != Family::Afedri) chooseChannelMode(plan, wanted);
        plan.divisor =
            static_cast<unsigned>(std::lround(unit.model.clock / wanted.tuning.receivers.front().hardwareRate));
        const bool slowEnough = plan.divisor >= plan.lanes.size() * unit.model.divisors.leastAt24Bits;
        if (allows24Bits(unit.model, settings) && slowEnough) plan.format = WireFormat::Little24;
    }
    if (plan.capture != Capture::Continuous) plan.captureBlocks = settings.captureBlocks;
    return plan;
}

Bytes startParameters(const Model& model, const Plan& plan) {
    constexpr Byte run = 0x02;
    const unsigned complex = bitIf(!isReal(plan.format), 7);
    const auto blocks = static_cast<Byte>(plan.captureBlocks);
    if (model.hasAd6620())
        return {static_cast<Byte>(complex | bitIf(!plan.directInput, 0)), run, usbCaptureMode(model, plan.capture),
                std::max<Byte>(blocks, 1)};
    const unsigned mode = bitIf(plan.format == WireFormat::Little24, 7) |
                          bitIf(plan.capture != Capture::Continuous, 0) | bitIf(plan.capture == Capture::Triggered, 1);
    return {static_cast<Byte>(complex), run, static_cast<Byte>(mode), fillsFifo(plan.capture) ? blocks : Byte{0}};
}

Bytes stopParameters(const Model& model) {
    return {model.hasAd6620() ? Byte{0x81} : Byte{0}, 0x01, 0, 0};
}

}  // namespace shortwave::rfspace
