#include "Soapy/device/transmit_plan.hpp"

#include <algorithm>

#include "devices/transmit/limits.hpp"

namespace shortwave::soapy {
namespace {

void explain(const TransmitLimits& limits, const Wanted& wanted, bool hasSwitch, const TransmitPlan::Warn& warn) {
    using enum TransmitLimits::Verdict;
    const double hertz = wanted.tuning.transmitter.frequency;
    const auto outside = [&](const char* consequence) {
        warn(consequence,
             fmt::format("{:.0f} Hz is outside the power amplifier's 1.8 to 54 MHz{}", hertz, consequence));
    };
    if (limits.verdict == RefusedTooLow)
        warn("too low",
             fmt::format("nothing is transmitted under 100 kHz, and the transmit frequency is {} Hz", hertz));
    if (limits.verdict == RefusedOutOfRange)
        outside(", and this radio cannot switch it off; nothing is transmitted unless drive_limit is set to a number");
    if (limits.verdict == KeysOutOfRange) outside("; if one is fitted, it and its filters may be harmed");
    if (limits.verdict == Keys && hasSwitch && wanted.settings.pa && !limits.amplifier &&
        wanted.settings.transverterHz == 0)
        outside(", so it stays off");
}

}  // namespace

void TransmitPlan::apply(const TransmitterDescription& transmitter, Wanted& wanted, const Warn& warn) const {
    TransmitterState& state = wanted.tuning.transmitter;
    const TransmitLimits limits = limitsAt(transmitter, wanted.settings, state.frequency);
    state.tuned = tuned && limits.mayKey();
    state.amplifier = limits.amplifier;
    if (tuned) explain(limits, wanted, transmitter.amplifier.control == Amplifier::Control::Switched, warn);

    state.driveDb = driveDb;
    if (transmitter.drive && limits.mostDriveDb && driveDb > *limits.mostDriveDb) {
        state.driveDb = *std::prev(std::ranges::upper_bound(transmitter.drive->steps, *limits.mostDriveDb));
        warn("drive limit",
             fmt::format("DRIVE is held to {} dB by drive_limit={}", state.driveDb,
                         wanted.settings.driveLimit ? fmt::format("{}", *wanted.settings.driveLimit)
                                                    : "auto, which is this radio's rated power on this band"));
    }

    const Duration lead =
        wanted.settings.txLeadMs ? fromSeconds(*wanted.settings.txLeadMs / 1000) : transmitter.lead.usual;
    state.lead = std::min(lead, transmitter.lead.most);
    if (state.lead != lead)
        warn("lead", fmt::format("this radio's queue allows tx_lead_ms={} at most; using that", state.lead / 1ms));
}

}  // namespace shortwave::soapy
