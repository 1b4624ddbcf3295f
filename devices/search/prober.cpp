#include "devices/search/prober.hpp"

#include <algorithm>

#include "transport/base/errors.hpp"
#include "transport/base/log.hpp"
#include "transport/net/resolver.hpp"

namespace shortwave {
namespace {

// Anything beyond this is a flood.
constexpr std::size_t mostRadios = 64;
constexpr std::ptrdiff_t mostRadiosPerSender = 16;

}  // namespace

Prober::Prober(EventLoop& loop, Protocols protocols, std::uint16_t port)
    : loop_(loop), protocols_(std::move(protocols)), port_(port) {}

UdpSocket* Prober::socketAt(Endpoint local) {
    const auto [entry, isNew] = sockets_.try_emplace(local);
    if (!isNew) return entry->second.get();
    try {
        const UdpOptions options{.local = local, .shareAddress = local.port != 0};
        entry->second = std::make_unique<UdpSocket>(loop_, options, [this](std::span<const Datagram> replies) {
            for (const Datagram& reply : replies) receive(reply);
        });
    } catch (const Refused& refusal) {
        log::debug("searching: {}", refusal.what());
    }
    return entry->second.get();
}

void Prober::send(const Protocol& protocol, Address from, Address to, Form form) {
    const Bytes& probe = form == Form::Literal ? protocol.literalProbe : protocol.probe;
    if (probe.empty() || (form == Form::SidePort && !protocol.hasSidePort)) return;
    // Protocols that share a probe send it once.
    const auto firstUser = std::find_if(protocols_.begin(), protocols_.end(),
                                        [&](const Protocol* other) { return other->probe == protocol.probe; });
    if (*firstUser != &protocol) return;

    unsigned port = port_ != 0 ? port_ : protocol.defaultPort;
    if (protocol.probePort != 0) port = protocol.probePort;
    if (form == Form::SidePort) ++port;
    if (protocol.replyPort != 0) socketAt({Address{}, protocol.replyPort});
    if (UdpSocket* socket = socketAt({from, 0})) socket->send(Endpoint{to}.withPort(port), probe);
}

void Prober::ask(Address address, Form form) {
    for (const Protocol* protocol : protocols_) send(*protocol, Address{}, address, form);
}

void Prober::broadcast(const Interface& network, bool spareFragile) {
    for (const Protocol* protocol : protocols_) {
        if (spareFragile && protocol->probeDisturbs) continue;
        // The sender's address picks the interface. Some boards hear a subnet's broadcast only if it ends in 255.
        send(*protocol, network.address, everyHost, Form::Harmless);
        if (network.netmask != everyHost) send(*protocol, network.address, network.broadcast(), Form::Harmless);
    }
}

void Prober::receive(const Datagram& reply) {
    for (const Protocol* protocol : protocols_) {
        if (auto radio = protocol->recognise(reply, port_ != 0 ? port_ : protocol->defaultPort)) {
            radio->protocol = protocol->name;
            radio->defaultPort = protocol->defaultPort;
            return add(std::move(*radio), reply.source.address);
        }
    }
}

void Prober::add(Found radio, Address sender) {
    if (radio.serial.empty()) radio.serial = radio.addr();
    const auto twin =
        std::find_if(found_.begin(), found_.end(), [&](const Found& other) { return other.id() == radio.id(); });
    if (twin == found_.end()) {
        // One sender cannot crowd out the rest by making up serial numbers and addresses.
        if (found_.size() == mostRadios || std::count(senders_.begin(), senders_.end(), sender) == mostRadiosPerSender)
            return;
        found_.push_back(std::move(radio));
        senders_.push_back(sender);
    } else if (radio.endpoint <= twin->endpoint) {
        // The lowest of a radio's addresses, so that the result does not depend on which reply came first.
        *twin = std::move(radio);
    }
}

const Found* Prober::find(const RadioId& id) const {
    const auto radio = std::ranges::find(found_, id, &Found::id);
    return radio == found_.end() ? nullptr : &*radio;
}

Prober::Protocols protocolsFor(const std::string& name) {
    Prober::Protocols protocols;
    for (const Protocol& protocol : allProtocols()) {
        if (name.empty() || name == protocol.name) protocols.push_back(&protocol);
    }
    return protocols;
}

bool anotherProtocolAnswers(EventLoop& loop, const std::string& own, Endpoint endpoint) {
    Prober::Protocols others = protocolsFor("");
    std::erase_if(others, [&](const Protocol* protocol) { return protocol->name == own || !protocol->probeDisturbs; });
    if (own.empty() || !protocolNamed(own)->probeDisturbs) return false;
    Prober prober(loop, others, endpoint.port);
    prober.ask(endpoint.address, Prober::Form::Harmless);
    loop.runFor(replyWindow);
    return !prober.found().empty();
}

std::vector<Interface> interfacesToward(Address address) {
    std::vector<Interface> all = listInterfaces();
    std::vector<Interface> onSubnet = all;
    std::erase_if(onSubnet, [&](const Interface& network) { return !network.contains(address); });
    if (!onSubnet.empty()) return onSubnet;
    const auto source = localAddressToward(address);
    std::erase_if(all, [&](const Interface& network) { return network.address != source; });
    return all;
}

}  // namespace shortwave
