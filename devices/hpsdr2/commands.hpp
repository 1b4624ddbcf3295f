#pragma once

#include "devices/hpsdr2/models.hpp"

namespace shortwave::hpsdr2 {

// How the receivers are set, which lags behind the wanted state while one is being changed.
struct DdcPlan {
    ChannelSet enabled;
    std::array<double, mostReceivers> rates{};
    // In so many pairs, from the first, the odd receiver rides in the even one's stream.
    std::size_t pairs = 0;
    // These all hear the same, in place of what they are tuned to, while their skew is measured.
    ChannelSet tunedAlike;

    [[nodiscard]] bool inPair(std::size_t ddc) const { return ddc < 2 * pairs; }
    // Whose stream a receiver is in.
    [[nodiscard]] std::size_t carrierOf(std::size_t ddc) const { return inPair(ddc) ? ddc - ddc % 2 : ddc; }
};

// Each of these packets carries the whole state of its kind. Their sequence numbers are left zero.
struct Commands {
    ShortPacket general{};
    LongPacket receivers{};
    ShortPacket transmitter{};
    LongPacket highPriority{};
};

struct RunState {
    DdcPlan ddcs;
    hpsdr::Keying keying;
    bool run = false;
    // A bit for each converter.
    unsigned wideband = 0;
};

Commands renderCommands(const Model& model, const Wanted& wanted, const RunState& state);

}  // namespace shortwave::hpsdr2
