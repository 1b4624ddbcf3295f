#include "devices/search/search.hpp"

#include <algorithm>
#include <tuple>

#include "devices/search/known_radios.hpp"
#include "devices/search/prober.hpp"
#include "transport/base/text.hpp"

namespace shortwave {
namespace {

// Radios answer within milliseconds; this allows for a wireless link as well.
constexpr Duration replyWindow = 160ms;

Prober::Protocols protocolsFor(const std::string& name) {
    Prober::Protocols protocols;
    for (const Protocol& protocol : allProtocols()) {
        if (name.empty() || name == protocol.name) protocols.push_back(&protocol);
    }
    return protocols;
}

std::vector<Found> matching(std::vector<Found> radios, const Query& query) {
    std::erase_if(radios, [&](const Found& radio) { return !query.matches(radio); });
    return radios;
}

void appendNew(std::vector<Found>& radios, const std::vector<Found>& more) {
    for (const Found& radio : more) {
        const auto isTwin = [&](const Found& other) { return other.isSame(radio); };
        if (std::none_of(radios.begin(), radios.end(), isTwin)) radios.push_back(radio);
    }
}

// The last forms of probe harm a running radio of another protocol, so the address must be silent to those too.
bool anotherProtocolAnswers(EventLoop& loop, const std::string& own, Endpoint endpoint) {
    Prober::Protocols others = protocolsFor("");
    std::erase_if(others, [&](const Protocol* protocol) { return protocol->name == own || !protocol->probeDisturbs; });
    if (own.empty() || !protocolNamed(own)->probeDisturbs) return false;
    Prober prober(loop, others, endpoint.port);
    prober.ask(endpoint.address, Prober::Form::Harmless);
    loop.runFor(replyWindow);
    return !prober.found().empty();
}

// Each step is more intrusive than the last, and is taken only if the address is still silent.
std::vector<Found> searchAddress(const Query& query, Endpoint endpoint) {
    if (KnownRadios::mustSpare(endpoint.address)) return {};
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
    KnownRadios::remember(prober.found());
    return matching(prober.found(), query);
}

std::vector<Found> searchEverywhere(const Query& query) {
    const auto began = Clock::now();
    EventLoop loop;
    const auto protocols = protocolsFor(query.protocol);
    Prober prober(loop, protocols, 0);
    const std::vector<Interface> networks = listInterfaces();
    // A broadcast from any address of a network card goes down the same cable.
    const auto card = [](const Interface& network) { return network.name.substr(0, network.name.find(':')); };
    const auto spared = [&](const Interface& network) {
        return std::any_of(networks.begin(), networks.end(), [&](const Interface& other) {
            return card(other) == card(network) && KnownRadios::mustSpare(other);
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

    std::vector<Found> radios = KnownRadios::inUse();
    appendNew(radios, prober.found());
    appendNew(radios, onUsb);
    for (const Interface& network : networks) {
        if (spared(network)) {
            auto remembered = KnownRadios::on(network);
            std::erase_if(remembered, [](const Found& radio) { return !protocolNamed(radio.protocol)->probeDisturbs; });
            appendNew(radios, remembered);
        } else if (query.protocol.empty()) {
            KnownRadios::forget(network);
        }
    }
    KnownRadios::remember(prober.found());
    KnownRadios::remember(onUsb);
    return matching(radios, query);
}

}  // namespace

bool Query::matches(const Found& radio) const {
    if (!protocol.empty() && protocol != radio.protocol) return false;
    if (!label.empty() && label != radio.label()) return false;
    if (!serial.empty()) {
        const auto mac = MacAddress::parse(serial);
        return serial == radio.serial || (mac && mac == MacAddress::parse(radio.serial));
    }
    if (!address) return true;
    return !radio.onUsb() && address->address == radio.endpoint.address &&
           (address->port == 0 || address->port == radio.endpoint.port);
}

std::vector<Found> search(const Query& query) {
    const bool namesOneRadio = query.address || !query.serial.empty() || !query.label.empty();
    std::vector<Found> radios;
    if (namesOneRadio) radios = matching(KnownRadios::inUse(), query);
    if (radios.empty() && query.address) radios = searchAddress(query, *query.address);
    // Beside a serial number, an address is only a hint.
    if (radios.empty() && (!query.address || !query.serial.empty())) radios = searchEverywhere(query);
    std::sort(radios.begin(), radios.end(), [](const Found& a, const Found& b) {
        return std::tie(a.usbPath, a.endpoint, a.serial) < std::tie(b.usbPath, b.endpoint, b.serial);
    });
    return radios;
}

std::optional<Found> locate(EventLoop& loop, const Found& radio, bool anywhere) {
    Prober prober(loop, protocolsFor(radio.protocol), radio.endpoint.port);
    // Whoever else a broadcast would disturb should be known, so that later ones can be rationed.
    Prober bystanders(loop, protocolsFor(""), 0);
    const auto sighting = [&]() -> std::optional<Found> {
        for (const Found& other : prober.found()) {
            if (other.isSame(radio)) return other;
        }
        return std::nullopt;
    };
    const auto seen = [&] { return sighting().has_value(); };

    if (radio.reach == Found::Reach::Directly) {
        prober.ask(radio.endpoint.address, Prober::Form::Harmless);
        if (loop.runUntil(seen, replyWindow)) return sighting();
        if (!anywhere && !anotherProtocolAnswers(loop, radio.protocol, radio.endpoint)) {
            prober.ask(radio.endpoint.address, Prober::Form::Literal);
            prober.ask(radio.endpoint.address, Prober::Form::SidePort);
        }
    }
    if (anywhere || radio.reach == Found::Reach::ByBroadcast) {
        for (const Interface& network : anywhere ? listInterfaces() : interfacesToward(radio.endpoint.address)) {
            prober.broadcast(network, false);
            if (anywhere && protocolNamed(radio.protocol)->probeDisturbs) bystanders.broadcast(network, false);
        }
    }
    loop.runFor(replyWindow);
    KnownRadios::remember(bystanders.found());
    return sighting();
}

}  // namespace shortwave
