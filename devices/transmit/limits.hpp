#pragma once

#include "devices/wanted.hpp"

namespace shortwave {

// A frequency given in kilohertz or megahertz by mistake falls below this.
inline constexpr double lowestTransmitFrequency = 100e3;
// What the power amplifiers and their filters are built for.
inline constexpr Band amplifierRange{1.8e6, 54e6};

// What a transmitter may do on one frequency.
struct TransmitLimits {
    enum class Verdict { Keys, KeysOutOfRange, RefusedOutOfRange, RefusedTooLow };

    Verdict verdict = Verdict::Keys;
    bool amplifier = false;
    std::optional<double> mostDriveDb;

    [[nodiscard]] bool mayKey() const { return verdict == Verdict::Keys || verdict == Verdict::KeysOutOfRange; }
};
TransmitLimits limitsAt(const TransmitterDescription& transmitter, const Settings& settings, double hertz);

// Whether going from one state to the other would switch anything that carries the transmitter's power.
bool movesRelays(const TransmitterDescription& transmitter, const Wanted& from, const Wanted& to);

}  // namespace shortwave
