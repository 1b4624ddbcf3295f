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
        if (std::ranges::find(radios, radio.id(), &Found::id) == radios.end()) radios.push_back(radio);
    }
}

// Each step is more intrusive than the last, and is taken only if the address is still silent.
std::vector<Found> searchAddress(Registry& registry, const Query& query, Endpoint endpoint) {
    if (registry.mustSpare(endpoint.address)) return {};
    EventLoop loop;
    const auto protocols = protocolsFor(query.protocol);
    Prober prober(loop, protocols, endpoint.port);
    const Query anyRadioThere{endpoint, {}, {}, {}};
    const auto answered = [&] { return !matching(prober.found(), anyRadioThere).empty(); };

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
    const bool someoneIsThere = answered() || anotherProtocolAnswers(loop, query.protocol, endpoint);
    for (const auto form : {Prober::Form::Literal, Prober::Form::SidePort}) {
        if (someoneIsThere || answered()) break;
        prober.ask(endpoint.address, form);
        loop.runFor(replyWindow);
    }
    registry.remember(prober.found());
    return matching(prober.found(), query);
}

std::vector<Found> searchEverywhere(Registry& registry, const Query& query) {
    const auto began = Clock::now();
    EventLoop loop;
    const auto protocols = protocolsFor(query.protocol);
    Prober prober(loop, protocols, 0);
    const std::vector<Interface> networks = listInterfaces();
    // A broadcast from any address of a network card goes down the same cable.
    const auto card = [](const Interface& network) { return network.name.substr(0, network.name.find(':')); };
    const auto spared = [&](const Interface& network) {
        return std::any_of(networks.begin(), networks.end(), [&](const Interface& other) {
            return card(other) == card(network) && registry.mustSpare(other);
        });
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
    return matching(radios, query);
}

}  // namespace

bool Query::matches(const Found& radio) const {
    if (!protocol.empty() && protocol != radio.protocol) return false;
    if (!label.empty() && label != radio.label()) return false;
    if (!serial.empty()) return radio.id().answersTo(serial);
    if (!address) return true;
    return !radio.onUsb() && address->address == radio.endpoint.address &&
           (address->port == 0 || address->port == radio.endpoint.port);
}

std::vector<Found> search(const Query& query) {
    Registry& registry = Registry::ofThisProcess();
    const bool namesOneRadio = query.address || !query.serial.empty() || !query.label.empty();
    std::vector<Found> radios;
    if (namesOneRadio) radios = matching(registry.inUse(), query);
    if (radios.empty() && query.address) radios = searchAddress(registry, query, *query.address);
    // Beside a serial number, an address is only a hint.
    if (radios.empty() && (!query.address || !query.serial.empty())) radios = searchEverywhere(registry, query);
    std::sort(radios.begin(), radios.end(), [](const Found& a, const Found& b) {
        return std::tie(a.usbPath, a.endpoint, a.serial) < std::tie(b.usbPath, b.endpoint, b.serial);
    });
    return radios;
}

std::optional<Found> findOne(const Query& query) {
    std::vector<Found> radios;
    if (!query.serial.empty()) radios = matching(Registry::ofThisProcess().heardWithin(1s), query);
    if (radios.empty()) radios = search(query);
    return radios.empty() ? std::nullopt : std::optional(radios.front());
}

}  // namespace shortwave
