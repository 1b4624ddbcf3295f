#include "devices/transmit/limits.hpp"

#include <algorithm>

namespace shortwave {
namespace {

// Between two bands, the lower of their values.
double ratedDriveAt(const RatedDrive& table, double hertz) {
    const auto bands = std::span(amateurBands).subspan(firstRatedBand, table.size());
    std::size_t above = 0;
    while (above + 1 < bands.size() && bands[above].highest < hertz) ++above;
    const bool between = above != 0 && hertz < bands[above].lowest;
    return between ? std::min(table.at(above), table.at(above - 1)) : table.at(above);
}

}  // namespace

TransmitLimits limitsAt(const TransmitterDescription& transmitter, const Settings& settings, double hertz) {
    using enum TransmitLimits::Verdict;
    using Control = Amplifier::Control;
    const Amplifier& amplifier = transmitter.amplifier;
    const bool switched = amplifier.control == Control::Switched;
    const bool inRange = hertz >= amplifierRange.lowest && hertz <= amplifierRange.highest;

    TransmitLimits limits{Keys, inRange && settings.transverterHz == 0 && (settings.pa || !switched),
                          settings.driveLimit};
    if (!settings.driveLimit && amplifier.drive != nullptr && (limits.amplifier || !switched))
        limits.mostDriveDb = ratedDriveAt(*amplifier.drive, hertz);
    if (!inRange && amplifier.control == Control::OftenAbsent) limits.verdict = KeysOutOfRange;
    if (!inRange && amplifier.control == Control::AlwaysOn)
        limits.verdict = settings.driveLimit ? KeysOutOfRange : RefusedOutOfRange;
    if (hertz < lowestTransmitFrequency) limits.verdict = RefusedTooLow;
    return limits;
}

bool movesRelays(const TransmitterDescription& transmitter, const Wanted& from, const Wanted& to) {
    const auto switches = [](const Wanted& wanted) {
        const TransmitterState& state = wanted.tuning.transmitter;
        const Settings& settings = wanted.settings;
        // Those lines may be driving the low-pass filters.
        const unsigned lines = settings.filter == manualFilter || settings.linesTx.given() ? wanted.transmitLines() : 0;
        return std::tuple(state.tuned, state.antenna, state.hardwareRate, state.amplifier, state.lead,
                          settings.pttHangMs, settings.keyer != Keyer::Off, settings.filter, settings.rev24PaBoard,
                          settings.transverterHz != 0, settings.bandVolts, lines, wanted.tuning.mainAntenna,
                          wanted.tunedSpan(Input::Dac).has_value(), settings.apollo, settings.feedbackAntenna);
    };
    const double before = from.tuning.transmitter.frequency;
    const double after = to.tuning.transmitter.frequency;
    // Some gateware chooses the filter by the corrected frequency.
    const auto [lowest, highest] = std::minmax({before, after, from.corrected(before), to.corrected(after)});
    const bool retuned = before != after || from.settings.ppm != to.settings.ppm;
    const bool crossesEdge =
        std::any_of(transmitter.filterEdges.begin(), transmitter.filterEdges.end(),
                    [low = lowest, high = highest](double edge) { return edge >= low - 1 && edge <= high + 1; });
    // A leap is another band to an amplifier or a tuner, whatever the radio's own filters are.
    constexpr double withinBand = 0.01;
    return switches(from) != switches(to) || (retuned && crossesEdge) || std::abs(after - before) > withinBand * before;
}

}  // namespace shortwave
