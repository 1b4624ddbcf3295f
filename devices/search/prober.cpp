#include "devices/search/prober.hpp"

#include <algorithm>

#include "transport/base/errors.hpp"
#include "transport/base/log.hpp"
#include "transport/net/resolver.hpp"
#include "transport/os/sockets.hpp"

namespace shortwave {
namespace {

// Anything beyond this is a flood.
constexpr std::size_t mostRadios = 64;
constexpr std::ptrdiff_t mostRadiosPerSender = 16;

// Whether the system would send to that address through this card, and directly.
bool routesReach(Address address, const std::string& card) {
    const auto source = localAddressToward(address);
    return isOwn(address) || std::ranges::any_of(listInterfaces(), [&](const Interface& network) {
               return network.card() == card && network.address == source && network.contains(address);
           });
}

}  // namespace

Prober::Prober(EventLoop& loop, Protocols protocols, std::uint16_t port)
    : loop_(loop), protocols_(std::move(protocols)), port_(port) {}

UdpSocket* Prober::socketFor(const Way& way) {
    const auto [entry, isNew] = sockets_.try_emplace(way);
    auto& [socket, openedAt] = entry->second;
    if (!isNew) return socket.get();
    try {
        const UdpOptions options{
            .local = way.local, .shareAddress = way.onlyListens(), .onlyInterface = way.onlyListens() ? way.card : ""};
        socket = std::make_unique<UdpSocket>(loop_, options, [this, way](std::span<const Datagram> replies) {
            for (const Datagram& reply : replies) receive(reply, way);
        });
        socket->sendThrough(way.card);
        openedAt = Clock::now();
    } catch (const Refused& refusal) {
        log::debug("searching: {}", refusal.what());
    }
    return socket.get();
}

void Prober::listenOn(std::uint16_t port) {
    if (std::ranges::any_of(sockets_, [&](const auto& entry) { return entry.first.local.port == port; })) return;
    for (const Interface& network : listInterfaces()) {
        // Only Linux lets one listen on one card alone, and before 5.7 only root.
        if (socketFor({{{}, port}, network.card()}) == nullptr) socketFor({{{}, port}, ""});
    }
}

void Prober::send(const Protocol& protocol, const Way& way, Address to, Form form) {
    const Bytes& probe = form == Form::Literal ? protocol.literalProbe : protocol.probe;
    if (probe.empty() || (form == Form::SidePort && !protocol.hasSidePort)) return;
    // Protocols that share a probe send it once.
    const auto firstUser = std::find_if(protocols_.begin(), protocols_.end(),
                                        [&](const Protocol* other) { return other->probe == protocol.probe; });
    if (*firstUser != &protocol) return;

    unsigned port = port_ != 0 ? port_ : protocol.defaultPort;
    if (protocol.probePort != 0) port = protocol.probePort;
    if (form == Form::SidePort) ++port;
    if (protocol.replyPort != 0) listenOn(protocol.replyPort);
    if (UdpSocket* socket = socketFor(way)) socket->send(Endpoint{to}.withPort(port), probe);
    lastSent_ = Clock::now();
}

void Prober::ask(Address address, Form form, const std::string& card) {
    for (const Protocol* protocol : protocols_) send(*protocol, {{}, card}, address, form);
}

void Prober::awaitStragglers(Duration roundTrip) {
    for (const Found& radio : found_) roundTrip = std::max(roundTrip, radio.roundTrip);
    if (roundTrip > replyWindow / 2) loop_.runFor(lastSent_ + roundTrip * 5 / 4 - Clock::now());
}

void Prober::broadcast(const Interface& network, bool spareFragile) {
    for (const Protocol* protocol : protocols_) {
        if (spareFragile && protocol->probeDisturbs) continue;
        // Some boards hear a subnet's broadcast only if it ends in 255.
        const Way way{{network.address}, network.card()};
        send(*protocol, way, everyHost, Form::Harmless);
        if (network.netmask != everyHost) send(*protocol, way, network.broadcast(), Form::Harmless);
        if (network.address.isLoopback() && !broadcastsAreOrdinary())
            send(*protocol, way, network.address, Form::Harmless);
    }
}

void Prober::receive(const Datagram& reply, const Way& way) {
    for (const Protocol* protocol : protocols_) {
        if (auto radio = protocol->recognise(reply, port_ != 0 ? port_ : protocol->defaultPort)) {
            radio->protocol = protocol->name;
            radio->defaultPort = protocol->defaultPort;
            radio->card = way.card;
            // Nothing says which probe a reply answers, so this errs on the long side.
            radio->roundTrip =
                std::min(Clock::now() - (way.onlyListens() ? lastSent_ : sockets_.at(way).at), longestRoundTrip);
            const bool wasBroadcast = way.local != Endpoint{};
            radio->mayHaveTwin = radio->mayHaveTwin && !wasBroadcast;
            // A clone may answer what its original does not.
            if (!wasBroadcast) radio->reach = Found::Reach::Directly;
            return add(std::move(*radio), reply.source.address);
        }
    }
}

void Prober::add(Found radio, Address sender) {
    if (radio.serial.empty()) radio.serial = radio.addr();
    const auto known = std::ranges::find_if(found_, [&](const Found& other) { return other.isSameRadioAs(radio); });
    // One sender cannot crowd out the rest by making up serial numbers and addresses.
    if (known == found_.end() &&
        (found_.size() == mostRadios || std::ranges::count(senders_, sender) == mostRadiosPerSender))
        return;
    if (!radio.card.empty() && routesReach(radio.endpoint.address, radio.card)) radio.card.clear();
    if (known == found_.end()) {
        found_.push_back(std::move(radio));
        senders_.push_back(sender);
        return;
    }
    const Duration roundTrip = std::min(known->roundTrip, radio.roundTrip);
    // So that the result does not depend on which reply came first.
    if (std::tie(radio.card, radio.endpoint) <= std::tie(known->card, known->endpoint)) *known = std::move(radio);
    known->roundTrip = roundTrip;
}

Prober::Protocols protocolsFor(const std::string& name) {
    Prober::Protocols protocols;
    for (const Protocol& protocol : allProtocols()) {
        if (name.empty() || name == protocol.name) protocols.push_back(&protocol);
    }
    return protocols;
}

bool anotherProtocolAnswers(EventLoop& loop, const std::string& own, Endpoint endpoint, Duration patience) {
    Prober::Protocols others = protocolsFor("");
    std::erase_if(others, [&](const Protocol* protocol) { return protocol->name == own || !protocol->probeDisturbs; });
    if (own.empty() || !protocolNamed(own)->probeDisturbs) return false;
    Prober prober(loop, others, endpoint.port);
    prober.ask(endpoint.address, Prober::Form::Harmless);
    return loop.runUntil([&] { return !prober.found().empty(); }, patience);
}

std::vector<Interface> interfacesToward(Address address) {
    std::vector<Interface> all = listInterfaces();
    std::vector<Interface> onSubnet = all;
    std::erase_if(onSubnet, [&](const Interface& network) { return !network.contains(address); });
    if (!onSubnet.empty()) return onSubnet;
    const auto source = localAddressToward(address);
    // With no route at all, it may be on any cable.
    std::erase_if(all, [&](const Interface& network) { return source && network.address != source; });
    return all;
}

std::vector<Interface> interfacesToward(const Found& radio) {
    std::vector<Interface> networks = radio.card.empty() ? interfacesToward(radio.endpoint.address) : listInterfaces();
    const auto elsewhere = [&](const Interface& network) {
        return radio.card.empty() ? !routesReach(radio.endpoint.address, network.card()) : network.card() != radio.card;
    };
    if (!radio.card.empty() || !std::ranges::all_of(networks, elsewhere)) std::erase_if(networks, elsewhere);
    return networks;
}

}  // namespace shortwave
