// Stores a radio's network address. All but a Hermes-Lite 2 take it by broadcast.

#include <fmt/format.h>

#include "devices/rfspace/models.hpp"
#include "devices/rfspace/wire.hpp"
#include "devices/search/search.hpp"
#include "tools/util/maintenance/hpsdr_boards.hpp"
#include "tools/util/maintenance/lite_address.hpp"
#include "tools/util/maintenance/restart.hpp"
#include "tools/util/maintenance/terminal.hpp"
#include "tools/util/maintenance/verbs.hpp"
#include "transport/base/text.hpp"
#include "transport/os/system.hpp"

namespace shortwave::util {
namespace {

constexpr Address usualNetmask{0xFFFFFF00};
// A board gives up on DHCP after 15 s.
constexpr Duration returnPatience = 40s;
constexpr const char* hasNotReturned =
    "the radio has not appeared at its new address. Switch it off and on, and run 'shortwave-util list'. If the "
    "address "
    "is on another subnet, give this computer one there too";

struct NetworkSettings {
    // Nothing is DHCP.
    std::optional<Address> address;
    std::optional<Address> netmask;
    std::optional<Address> gateway;
};

Address parseAddress(const char* what, const std::string& text) {
    const auto address = Address::parse(trim(text));
    if (!address) stopUnchanged(fmt::format("the {} '{}' is not an IPv4 address such as 192.168.1.50", what, text));
    return *address;
}

NetworkSettings parseSettings(const AddressRequest& request) {
    NetworkSettings settings;
    if (lowerCase(trim(request.address)) != "dhcp") settings.address = parseAddress("address", request.address);
    if (!request.netmask.empty()) settings.netmask = parseAddress("netmask", request.netmask);
    if (!request.gateway.empty()) settings.gateway = parseAddress("gateway", request.gateway);
    const std::uint32_t hostBits = ~settings.netmask.value_or(usualNetmask).value;
    if ((hostBits & (hostBits + 1)) != 0 || bitOf(hostBits, 31))
        stopUnchanged("the netmask " + request.netmask + " is not a run of ones");
    return settings;
}

bool isHostAddress(Address address, Address netmask) {
    const std::uint32_t host = address.value & ~netmask.value;
    return host != 0 && host != ~netmask.value;
}

// Any packet makes the system ask who has the address, and not even a firewall keeps its owner from answering.
bool hasOtherOwner(Address address, Address radio) {
    constexpr std::uint16_t discardPort = 9;
    EventLoop loop;
    UdpSocket(loop, {}, [](std::span<const Datagram>) {}).send({address, discardPort}, {});
    loop.runFor(300ms);
    auto owners = knownNeighbours();
    return owners.contains(address.text()) && owners[address.text()] != owners[radio.text()];
}

// Refuses an address at which the radio would be lost.
Change vetAddress(const Job& job, const std::optional<Address>& wanted, Address netmask) {
    if (!wanted) return {"take its address from DHCP"};
    const Address address = *wanted;
    const Address present = job.radio.endpoint.address;
    const auto network = networkOf(address);
    const unsigned first = address.value >> 24U;
    if (first == 0 || first >= 224 || address.isLoopback() != present.isLoopback() ||
        !isHostAddress(address, netmask) || (network && !isHostAddress(address, network->netmask)))
        stopUnchanged("a radio could not be reached at '" + address.text() + "'; give an ordinary address, or dhcp");
    if (address != present) {
        if (std::ranges::any_of(listInterfaces(), [&](const Interface& own) { return own.address == address; }))
            stopUnchanged(address.text() + " is this computer's own address");
        for (const Found& other : search({})) {
            if (other.endpoint.address == address)
                stopUnchanged(fmt::format("{} is the address of another radio, {}", address.text(), other.label()));
        }
        if (network && hasOtherOwner(address, present)) stopUnchanged(address.text() + " is in use by another machine");
    }
    Change change{"store the address " + address.text()};
    if (!network) {
        change.cautions.push_back(address.text() +
                                  " is on none of this computer's subnets, so the radio may not be usable from here");
    }
    return change;
}

void broadcastToward(const Found& radio, std::uint16_t port, ByteView packet) {
    EventLoop loop;
    for (const Interface& network : networksToward(radio)) {
        UdpSocket socket(loop, {.local = {network.address, 0}}, [](std::span<const Datagram>) {});
        socket.send({everyHost, port}, packet);
    }
}

void broadcastAddress(const Job& job, bool protocol2, const Change& change, std::optional<Address> address) {
    const MacAddress mac = sightingOf(job.radio).mac;
    if (!protocol2 && (mac.bytes[0] == 1 || mac.bytes[0] == 2)) {
        job.refuse(
            "safely be given an address: with that MAC address, any Hermes-Lite 2 that heard the broadcast would erase "
            "itself");
    }
    job.confirm(change);
    for (const Found& other : search({.protocol = "hpsdr2"})) {
        // It would take the packet's zeros for settings.
        if (other.busy && other.fragile)
            job.refuse("be given an address while " + other.label() + " is running, which the broadcast would upset");
    }
    job.requireIdle();

    const std::size_t macAt = protocol2 ? 5 : 3;
    Bytes packet(protocol2 ? 60 : 73);
    writeBig(packet, 0, macAt, protocol2 ? 3 : 0xEFFE03);
    std::copy(mac.bytes.begin(), mac.bytes.end(), &packet[macAt]);
    writeBig(packet, macAt + 6, 4, address.value_or(Address{}).value);
    broadcastToward(job.radio, job.radio.endpoint.port, packet);
}

void setHpsdrAddress(const Job& job, const NetworkSettings& settings) {
    const HpsdrBoard board = boardOf(job);
    const bool lite2 = board.gateware == HpsdrBoard::Gateware::HermesLite2;
    if (!board.storesAddress && !lite2) job.refuse("be given an address this way");
    if (settings.netmask || settings.gateway) job.refuse("store a netmask or a gateway");
    // Whatever the subnet, Protocol 2 gateware takes an address that ends in 255 for a broadcast.
    Change change = vetAddress(job, settings.address, usualNetmask);
    if (board.chips.empty()) change.cautions.push_back(unreadGatewareCaution(board));
    if (lite2) {
        job.confirm(change);
        job.requireIdle();
        storeLiteAddress(job.radio, settings.address);
    } else {
        broadcastAddress(job, board.gateware == HpsdrBoard::Gateware::Protocol2, change, settings.address);
    }

    say("Waiting for the radio to restart...\n");
    const Restart restart = watchForRestart(job.radio, returnPatience);
    const std::string where = restart.radio.address.text();
    if (restart.outcome == Restart::Outcome::KeptAnswering)
        throw std::runtime_error("the radio has not restarted, so the order did not reach it; run this command again");
    if (restart.outcome == Restart::Outcome::StayedSilent) throw std::runtime_error(hasNotReturned);
    if (settings.address && settings.address != restart.radio.address)
        throw std::runtime_error("the radio has restarted, but answers at " + where + "; run this command again");
    say(fmt::format("Done. {} answers at {}.\n", job.radio.label(), where));
}

// Where a reply to a probe has each setting. The order to change them is that reply, edited.
namespace announced {
constexpr std::size_t kind = 4;
constexpr std::size_t address = 37;
constexpr std::size_t mode = 71;
constexpr std::size_t netmask = 72;
constexpr std::size_t gateway = 76;
constexpr std::size_t shortest = 88;
}  // namespace announced

Byte addressMode(Byte present, bool cloud, bool dhcp) {
    if (cloud) return static_cast<Byte>((present & ~1U) | bitIf(dhcp, 0));
    // 2 is a fixed address too, with the samples sent elsewhere.
    return dhcp ? 0 : std::max<Byte>(present, 1);
}

void sendUntilAdopted(const Job& job, const Bytes& packet, const std::optional<Address>& address) {
    EventLoop loop;
    bool adopted = false;
    const Sighting own = sightingOf(job.radio);
    const auto take = [&](std::span<const Datagram> batch) {
        for (const Datagram& reply : batch) {
            const auto radio = rfspace::decodeAnnouncement(reply.bytes);
            if (!radio || radio->serial != own.serial || reply.bytes.size() != packet.size()) continue;
            const bool sameMode = reply.bytes[announced::mode] == packet[announced::mode];
            adopted = adopted || (sameMode && (!address || address == radio->endpoint.address));
        }
    };
    const UdpSocket replies(loop, {.local = {{}, rfspace::discoveryReplyPort}, .shareAddress = true}, take);
    for (int attempt = 0; attempt < 3; ++attempt) {
        broadcastToward(job.radio, rfspace::discoveryPort, packet);
        if (loop.runUntil([&] { return adopted; }, 1s)) return;
    }
    throw std::runtime_error(
        "the radio did not acknowledge the new settings; run 'shortwave-util list' to see where it is, and try again");
}

void awaitRfspaceReturn(const Job& job, const std::optional<Address>& address) {
    say("Looking for it...\n");
    const Sighting own = sightingOf(job.radio);
    for (const auto deadline = Clock::now() + returnPatience; Clock::now() < deadline;) {
        for (const Sighting& again : takeCensus(job.radio, Scope::Everywhere)) {
            if (!again.hasIdentityOf(own) || (address && again.address != address)) continue;
            return say(fmt::format("Done. {} answers at {}.\n", job.radio.label(), again.address.text()));
        }
    }
    throw std::runtime_error(hasNotReturned);
}

void setRfspaceAddress(const Job& job, const NetworkSettings& settings) {
    using rfspace::Family;
    Bytes packet = job.radio.reply;
    const rfspace::Model& model = rfspace::modelFor(job.radio.product, "");
    const bool able = model.family == Family::NetSdr || model.family == Family::SdrIp || model.family == Family::Cloud;
    if (packet.size() < announced::shortest || !able)
        job.refuse("be given an address this way; only a NetSDR, SDR-IP or Cloud radio on this network can");
    if (!job.options.model.empty() && job.options.model != model.name) job.refuseModel();
    if (sightingOf(job.radio).serial.empty())
        job.refuse("safely be given an address: it has no serial number, so the broadcast would be for every radio");

    const auto stored = [&](std::size_t at) { return Address{static_cast<std::uint32_t>(readLittle(packet, at, 4))}; };
    const Address netmask =
        settings.netmask.value_or(stored(announced::netmask) != Address{} ? stored(announced::netmask) : usualNetmask);
    const Address gateway = settings.gateway.value_or(stored(announced::gateway));
    Change change = vetAddress(job, settings.address, netmask);
    if (settings.address) {
        change.what += fmt::format(", netmask {}, gateway {}", netmask.text(), gateway.text());
        const bool stray = gateway != Address{} && !Interface{"", *settings.address, netmask}.contains(gateway);
        const std::string fault = fmt::format("the gateway {} is outside the radio's subnet", gateway.text());
        if (stray && settings.gateway) stopUnchanged(fault);
        if (stray) change.cautions.push_back("Note that " + fault + "; --gateway changes it");
        writeLittle(packet, announced::address, 4, settings.address->value);
    }
    packet[announced::kind] = 2;
    packet[announced::mode] = addressMode(packet[announced::mode], model.family == Family::Cloud, !settings.address);
    writeLittle(packet, announced::netmask, 4, netmask.value);
    writeLittle(packet, announced::gateway, 4, gateway.value);
    job.confirm(change);
    job.requireIdle();
    sendUntilAdopted(job, packet, settings.address);
    awaitRfspaceReturn(job, settings.address);
}

}  // namespace

void setAddress(const Job& job, const AddressRequest& request) {
    (job.radio.protocol == "rfspace" ? setRfspaceAddress : setHpsdrAddress)(job, parseSettings(request));
}

}  // namespace shortwave::util
