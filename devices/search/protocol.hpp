#pragma once

#include <memory>
#include <span>

#include "devices/search/found.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave {

class Session;
class SessionContext;

// What the catalog knows of a protocol. Functions that do not apply are null.
struct Protocol {
    std::string name;
    std::vector<std::string> models;
    std::uint16_t defaultPort = 0;

    Bytes probe{};
    // As the specification has it, for clones that insist. It can harm a running radio, so it is never broadcast.
    Bytes literalProbe{};
    // Where probes go and replies come, if not the radio's own port and the sender's.
    std::uint16_t probePort = 0;
    std::uint16_t replyPort = 0;
    // Whether a radio that is silent on its port may answer on the next one.
    bool hasSidePort = false;
    // Whether fragile radios hear this probe.
    bool probeDisturbs = false;

    // `port` is the radio's port that was asked for.
    std::optional<Found> (*recognise)(const Datagram& reply, std::uint16_t port) = nullptr;
    // For a radio that no probe reaches.
    std::optional<Found> (*askByConnecting)(EventLoop& loop, Endpoint endpoint) = nullptr;
    std::vector<Found> (*listUsb)() = nullptr;
    std::unique_ptr<Session> (*open)(SessionContext& context) = nullptr;
};

std::span<const Protocol> allProtocols();
// Null if there is none of that name.
const Protocol* protocolNamed(std::string_view name);

}  // namespace shortwave
