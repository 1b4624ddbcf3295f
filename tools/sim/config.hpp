#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "transport/base/endpoint.hpp"
#include "transport/base/time.hpp"

namespace shortwave::sim {

struct Carrier {
    double hertz;
    // At the converter, with neither loss nor gain before it.
    double dbfs;
    // As the driver names it. Empty is every socket.
    std::string socket{};
    // Switched on and off, like Morse.
    bool keyed = false;
};

std::vector<Carrier> usualCarriers();

// Ways in which one radio differs from the usual, and defects. Each applies only where it makes sense.
struct Quirks {
    // Any radio.
    bool answersNoSearch = false;
    bool leftInUse = false;
    // A clone of a radio that answers only broadcasts.
    bool answersOnlyUnicast = false;
    // The host's firewall admits only ports that the host has sent to. Protocol 2 only.
    bool behindFirewall = false;
    bool mirrored = false;
    bool gainStuck = false;
    bool iqBlocked = false;
    // It runs at this rate whatever it is told.
    double fixedRate = 0;
    // The share of data packets that is lost.
    double lossRate = 0;

    // HPSDR, and the first for an AFEDRI too.
    unsigned receivers = 0;
    std::optional<unsigned> boardId;
    unsigned protocolVersion = 38;
    // On an Atlas bus.
    unsigned mercuries = 1;

    // RFspace.
    bool secondConverter = false;
    bool downConverter = false;
    bool repliesByteByByte = false;
    bool chatters = false;
    bool inBootLoader = false;
    bool numbersEachCapture = false;
    // As programs that imitate these radios do.
    bool countsOnAcrossStops = false;
    bool countsThroughZero = false;
    // How long it refuses connections after one has ended.
    Duration listensAgainAfter{};
    std::set<unsigned> refusedItems;
    std::optional<unsigned> hangsUpOnItem;
    std::string name;

    // USB.
    bool kernelDriverBound = false;
    bool accessDenied = false;
    std::optional<unsigned> unplugAfterTransfers;

    // TangerineSDR.
    enum class Dialect { Text, OldTable, Binary1, Binary2, DevelopmentKit } dialect = Dialect::Text;
    double highestMegahertz = 54;
    bool receivesOnly = false;
    bool oneSubchannel = false;
    bool retunesOnlyStopped = false;
    bool countsSamples = false;
    bool sendsWildFloats = false;
    Duration transmitWatchdog = 300s;
    // Of UTC, as before its GPS has a fix.
    std::chrono::seconds clockAhead{};
};

struct Config {
    // As in hpsdr1/hermes, or the name alone where that is unambiguous.
    std::string model;
    Address address = localHost;
    // 0 is the protocol's own.
    std::uint16_t port = 0;
    // Tells radios apart: it is part of the serial number and the USB port.
    unsigned unit = 1;
    // In place of the air, every sample says where it belongs; see air.hpp.
    bool counting = false;
    std::vector<Carrier> carriers = usualCarriers();
    double noiseDbfs = -100;
    // Positive is fast.
    double clockPpm = 0;
    // How often it sends what has become due.
    Duration tick = 1ms;
    Quirks quirks{};
};

// What the world does to a radio's sockets and switches.
struct Panel {
    bool ptt = false;
    bool dot = false;
    bool dash = false;
    unsigned inputs = 0x0F;
    bool trigger = false;
    // While keyed, every radio's meters show this, whatever it sends.
    double forwardWatts = 4;
    double swr = 1.5;
    double celsius = 35;
    // A Hermes-Lite 2's fan pin is wired to an amplifier, and not to a fan.
    bool usesBandVolts = false;
    // Without one, no drive or frequency can harm it.
    bool amplifierFitted = true;
    // Another host sends its own settings ten times a second. Protocol 2 only.
    bool rival = false;
};

}  // namespace shortwave::sim
