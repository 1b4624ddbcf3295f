#include "tools/util/maintenance/census.hpp"

#include "devices/search/registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "devices/hpsdr1/wire.hpp"
#include "devices/hpsdr2/wire.hpp"
#include "devices/rfspace/wire.hpp"
#include "transport/base/errors.hpp"

namespace shortwave::util {
namespace {

std::string inTenths(unsigned version) {
    return fmt::format("{}.{}", version / 10, version % 10);
}

std::optional<Sighting> decodeSighting(ByteView reply, Address source) {
    if (const auto radio = hpsdr1::decodeIdentity(reply)) {
        // Classic gateware repeats its board id where a Hermes-Lite 2 has its build and minor version.
        const bool hasMinor = radio->filler != radio->board && radio->build != 0;
        const auto version =
            hasMinor ? fmt::format("{}.{}", radio->version, radio->minorVersion) : inTenths(radio->version);
        return Sighting{"hpsdr1", source, radio->mac, "", version, radio->busy};
    }
    if (const auto radio = hpsdr2::decodeIdentity(reply))
        return Sighting{"hpsdr2", source, radio->mac, "", inTenths(radio->gatewareVersion), radio->busy};
    const auto radio = rfspace::decodeAnnouncement(reply);
    if (!radio) return std::nullopt;
    constexpr std::size_t macAt = 56;
    MacAddress mac = reply.size() >= macAt + 6 ? MacAddress::at(reply, macAt) : MacAddress{};
    std::reverse(mac.bytes.begin(), mac.bytes.end());
    const Address address = radio->endpoint.address != Address{} ? radio->endpoint.address : source;
    return Sighting{"rfspace", address, mac, radio->serial, "", radio->taken};
}

}  // namespace

Sighting sightingOf(const Found& radio) {
    // An RFspace radio that was found by connecting has sent no reply.
    return decodeSighting(radio.reply, radio.endpoint.address)
        .value_or(Sighting{radio.protocol, radio.endpoint.address, {}, radio.serial});
}

Census::Census(EventLoop& loop, const Found& radio, Scope scope) {
    const bool isRfspace = radio.protocol == "rfspace";
    if (isRfspace) open(loop, {.local = {{}, rfspace::discoveryReplyPort}, .shareAddress = true});
    const auto ask = [&](Address from, Address to, const std::string& card) {
        UdpSocket& socket = open(loop, {.local = {from, 0}});
        socket.sendThrough(card);
        if (isRfspace) return void(socket.send({to, rfspace::discoveryPort}, rfspace::encodeProbe()));
        // New gateware may speak the other protocol.
        socket.send({to, radio.endpoint.port}, hpsdr1::encodeProbe(0xFF));
        socket.send({to, radio.endpoint.port}, hpsdr2::encodeProbe(0xFF));
    };
    // No broadcast reaches a radio behind a router.
    if (scope == Scope::ItsAddress || !networkOf(radio.endpoint.address)) ask({}, radio.endpoint.address, radio.card);
    if (scope == Scope::ItsAddress) return;
    for (const Interface& network : scope == Scope::Everywhere ? listInterfaces() : networksToward(radio)) {
        try {
            ask(network.address, everyHost, network.card());
        } catch (const Refused&) {
            // A restarting radio takes the link down, and with it perhaps our address.
            continue;
        }
    }
}

UdpSocket& Census::open(EventLoop& loop, const UdpOptions& options) {
    return sockets_.emplace_back(loop, options, [this](std::span<const Datagram> replies) {
        for (const Datagram& reply : replies) {
            if (auto sighting = decodeSighting(reply.bytes, reply.source.address))
                sightings_.push_back(std::move(*sighting));
        }
    });
}

const std::vector<Sighting>& Census::sightings() {
    for (UdpSocket& socket : sockets_) socket.drain();
    return sightings_;
}

std::vector<Sighting> takeCensus(const Found& radio, Scope scope) {
    EventLoop loop;
    Census first(loop, radio, scope);
    loop.runFor(160ms);
    Census second(loop, radio, scope);
    loop.runFor(160ms);
    std::vector<Sighting> all = second.sightings();
    const std::vector<Sighting>& earlier = first.sightings();
    all.insert(all.end(), earlier.begin(), earlier.end());
    return all;
}

std::optional<Interface> networkOf(Address address) {
    std::optional<Interface> narrowest;
    for (const Interface& network : listInterfaces()) {
        if (network.contains(address) && (!narrowest || network.netmask > narrowest->netmask)) narrowest = network;
    }
    return narrowest;
}

std::vector<Interface> networksToward(const Found& radio) {
    std::vector<Interface> networks = listInterfaces();
    const auto elsewhere = [&](const Interface& network) { return !isOn(radio, network); };
    if (!std::all_of(networks.begin(), networks.end(), elsewhere)) std::erase_if(networks, elsewhere);
    return networks;
}

}  // namespace shortwave::util
