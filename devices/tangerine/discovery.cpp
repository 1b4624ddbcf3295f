#include "devices/tangerine/discovery.hpp"

#include "devices/model_table.hpp"
#include "devices/tangerine/models.hpp"
#include "devices/tangerine/session.hpp"
#include "devices/tangerine/wire.hpp"

namespace shortwave::tangerine {
namespace {

// It replies from a new port each time, and echoes our padding where a MAC address would be.
std::optional<Found> recognise(const Datagram& reply, std::uint16_t port) {
    const auto board = decodeDiscoveryReply(reply.bytes);
    if (!board) return std::nullopt;
    return Found{.product = board == Board::DataEngine ? std::string(models().front().product) : developmentKitName,
                 .endpoint = reply.source.withPort(port),
                 .fragile = true};
}

}  // namespace

Protocol protocol() {
    return {.name = "tangerine",
            .models = namesOf(models()),
            .defaultPort = discoveryPort,
            .probe = encodeProbe(0xFF),
            .literalProbe = encodeProbe(0),
            .probeDisturbs = true,
            .recognise = recognise,
            .open = openSession};
}

}  // namespace shortwave::tangerine
