#include "devices/search/search.hpp"

#include <algorithm>
#include <tuple>

#include "devices/search/prober.hpp"
#include "devices/search/registry.hpp"
#include "transport/base/text.hpp"

namespace shortwave {
namespace {

std::vector<Found> matching(std::vector<Found> radios, const Query& query) {
    std::erase_if(radios, [&](const Found& radio) { return !query.matches(radio); });
    return radios;
}

void appendNew(std::vector<Found>& radios, const std::vector<Found>& more) {
    for (const Found& radio : more) {
        if (std::ranges::none_of(radios, [&](const Found& other) { return other.isSameRadioAs(radio); }))
            radios.push_back(radio);
    }
}

std::vector<Found> withTwinsNamed(Registry& registry, std::vector<Found> radios) {
    for (Found& radio : radios) radio.hasTwin = !registry.twinsOf(radio).empty();
    return radios;
}

// Beside a serial number an address is only a hint, but it does choose between twins.
std::vector<Found> atTheHint(std::vector<Found> radios, const Query& query) {
    return matching(std::move(radios), {query.address, {}, {}, {}});
}

// Each step is more intrusive than the last, and is taken only if the address is still silent.
std::vector<Found> searchAddress(Registry& registry, const Query& query, Endpoint endpoint) {
    if (registry.mustSpare(endpoint.address)) return {};
    EventLoop loop;
    const auto protocols = protocolsFor(query.protocol);
    Prober prober(loop, protocols, endpoint.port);
    const Query anyRadioThere{endpoint, {}, {}, {}};
    const auto answered = [&] { return !matching(prober.found(), anyRadioThere).empty(); };

    const auto began = Clock::now();
    prober.ask(endpoint.address, Prober::Form::Harmless);
    if (!loop.runUntil(answered, replyWindow)) {
        prober.ask(endpoint.address, Prober::Form::Harmless);
        for (const Interface& network : interfacesToward(endpoint.address)) prober.broadcast(network, false);
        loop.runFor(replyWindow);
    }
    for (const Protocol* protocol : protocols) {
        if (answered() || protocol->askByConnecting == nullptr) continue;
        const Endpoint port = endpoint.withPort(endpoint.port != 0 ? endpoint.port : protocol->defaultPort);
        if (auto radio = protocol->askByConnecting(loop, port)) prober.add(std::move(*radio), port.address);
    }
    const bool someoneIsThere = answered() ||
                                anotherProtocolAnswers(loop, query.protocol, endpoint, longestRoundTrip) ||
                                loop.runUntil(answered, began + longestRoundTrip - Clock::now());
    for (const auto form : {Prober::Form::Literal, Prober::Form::SidePort}) {
        if (someoneIsThere || answered()) break;
        prober.ask(endpoint.address, form);
        loop.runFor(replyWindow);
    }
    prober.awaitStragglers();
    registry.remember(prober.found());
    return atTheHint(matching(withTwinsNamed(registry, prober.found()), query), query);
}

std::vector<Found> askForTwin(Registry& registry, const Query& query, Endpoint endpoint) {
    if (registry.mustSpare(endpoint.address)) return {};
    EventLoop loop;
    Prober prober(loop, protocolsFor(query.protocol), endpoint.port);
    prober.ask(endpoint.address, Prober::Form::Harmless);
    for (const Interface& network : interfacesToward(endpoint.address))
        prober.broadcast(network, registry.mustSpare(network));
    loop.runFor(replyWindow);
    registry.remember(prober.found());
    return atTheHint(matching(withTwinsNamed(registry, prober.found()), query), query);
}

std::vector<Found> searchNetworks(Registry& registry, const Query& query, const std::vector<Interface>& networks) {
    const auto began = Clock::now();
    EventLoop loop;
    const auto protocols = protocolsFor(query.protocol);
    Prober prober(loop, protocols, 0);
    // A broadcast from any address of a network card goes down the same cable.
    const auto spared = [&, all = listInterfaces()](const Interface& network) {
        return std::ranges::any_of(
            all, [&](const Interface& other) { return other.card() == network.card() && registry.mustSpare(other); });
    };
    const auto broadcast = [&] {
        for (const Interface& network : networks) prober.broadcast(network, spared(network));
    };

    broadcast();
    std::vector<Found> onUsb;
    for (const Protocol* protocol : protocols) {
        if (protocol->listUsb != nullptr) appendNew(onUsb, protocol->listUsb());
    }
    loop.runFor(began + replyWindow - Clock::now());
    // Once more, in case a probe or its reply was lost.
    broadcast();
    loop.runFor(replyWindow);

    std::vector<Found> radios = registry.inUse();
    Duration farthest{};
    for (const Found& radio : radios) {
        if (std::ranges::any_of(networks, [&](const Interface& network) { return isOn(radio, network); }))
            farthest = std::max(farthest, radio.roundTrip);
    }
    prober.awaitStragglers(farthest);
    appendNew(radios, prober.found());
    appendNew(radios, onUsb);
    std::vector<Interface> searchedInFull;
    for (const Interface& network : networks) {
        if (spared(network)) {
            auto remembered = registry.on(network);
            std::erase_if(remembered, [](const Found& radio) { return !protocolNamed(radio.protocol)->probeDisturbs; });
            appendNew(radios, remembered);
        } else if (query.protocol.empty()) {
            searchedInFull.push_back(network);
        }
    }
    registry.remember(prober.found(), searchedInFull);
    registry.remember(onUsb);
    return matching(withTwinsNamed(registry, radios), query);
}

std::vector<Found> searchBroadcastAddress(Registry& registry, Query query, const std::vector<Interface>& networks) {
    query.address.reset();
    std::vector<Found> radios = searchNetworks(registry, query, networks);
    std::erase_if(radios, [&](const Found& radio) {
        return std::ranges::none_of(networks, [&](const Interface& network) { return isOn(radio, network); });
    });
    return radios;
}

// An address in the serial number says where to look.
Query withHint(Query query) {
    const std::size_t at = query.serial.find('@');
    const auto address = at == std::string::npos ? std::nullopt : Address::parse(query.serial.substr(at + 1));
    if (address && (!query.address || query.address->address != *address)) query.address = Endpoint{*address};
    return query;
}

std::vector<Found> searchFor(Registry& registry, const Query& query) {
    if (const auto networks = query.broadcastNetworks(); !networks.empty())
        return searchBroadcastAddress(registry, query, networks);
    const bool namesOneRadio = query.address || !query.serial.empty() || !query.label.empty();
    const std::vector<Found> open = matching(withTwinsNamed(registry, registry.inUse()), query);
    std::vector<Found> radios = atTheHint(namesOneRadio ? open : std::vector<Found>{}, query);
    if (!query.address && std::ranges::any_of(radios, &Found::hasTwin)) radios.clear();
    // With a radio of that serial open, only a twin could be there, which is not worth disturbing ours for.
    if (radios.empty() && query.address)
        radios =
            open.empty() ? searchAddress(registry, query, *query.address) : askForTwin(registry, query, *query.address);
    if (radios.empty() && namesOneRadio && std::ranges::none_of(open, &Found::hasTwin)) radios = open;
    if (!radios.empty() || (query.address && query.serial.empty())) return radios;
    radios = searchNetworks(registry, query, listInterfaces());
    return atTheHint(radios, query).empty() ? radios : atTheHint(radios, query);
}

}  // namespace

bool Query::matches(const Found& radio) const {
    if (!protocol.empty() && protocol != radio.protocol) return false;
    if (!label.empty() && label != radio.product + " " + radio.serial &&
        label != radio.product + " " + radio.serialWithAddress())
        return false;
    if (!serial.empty()) return radio.answersTo(serial);
    if (!address) return true;
    return !radio.onUsb() && address->address == radio.endpoint.address &&
           (address->port == 0 || address->port == radio.endpoint.port);
}

std::vector<Interface> Query::broadcastNetworks() const {
    if (!address) return {};
    std::vector<Interface> networks = listInterfaces();
    std::erase_if(networks, [&](const Interface& network) {
        // The smallest subnets have none.
        return address->address != everyHost && (address->address != network.broadcast() || ~network.netmask.value < 3);
    });
    return networks;
}

void requireNoTwins(const Query& query, const std::vector<Found>& radios) {
    if (radios.size() < 2 || (query.serial.empty() && query.label.empty()) || !radios.front().hasTwin) return;
    std::vector<std::string> serials;
    serials.reserve(radios.size());
    for (const Found& radio : radios) serials.push_back("serial=" + radio.shownSerial());
    throw std::invalid_argument("several radios have the MAC address " + radios.front().serial + "; say " +
                                join(serials, " or "));
}

std::vector<Found> search(const Query& query) {
    std::vector<Found> radios = searchFor(Registry::ofThisProcess(), withHint(query));
    std::sort(radios.begin(), radios.end(), [](const Found& a, const Found& b) {
        return std::tie(a.usbPath, a.endpoint, a.serial) < std::tie(b.usbPath, b.endpoint, b.serial);
    });
    return radios;
}

std::optional<Found> findOne(const Query& query) {
    Registry& registry = Registry::ofThisProcess();
    std::vector<Found> radios;
    if (!query.serial.empty())
        radios = atTheHint(matching(withTwinsNamed(registry, registry.heardWithin(1s)), query), query);
    if (radios.size() != 1 || (radios.front().hasTwin && !query.address)) radios = search(query);
    requireNoTwins(query, radios);
    return radios.empty() ? std::nullopt : std::optional(radios.front());
}

}  // namespace shortwave
