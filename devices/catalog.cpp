#include "devices/catalog.hpp"

#include <algorithm>

#include "devices/run/radio_thread.hpp"
#include "transport/base/text.hpp"
#include "transport/net/resolver.hpp"

namespace shortwave {
namespace {

std::string nothingFound(const Query& query) {
    const std::string kind = query.protocol.empty() ? "radio" : query.protocol + " radio";
    if (!query.serial.empty() || !query.label.empty()) {
        return fmt::format(
            "no {} matches '{}'; 'shortwave-util list' shows the ones in reach. A Hermes-Lite 2 that is in use by "
            "another host answers only at its addr=",
            kind, cleanText(query.serial.empty() ? query.label : query.serial, 80));
    }
    if (!query.address) {
        return fmt::format(
            "no {} found; check its power, its cable and the firewall, or give addr=HOST. A Hermes-Lite 2 that is in "
            "use by another host answers only that way",
            kind);
    }
    if (!query.broadcastNetworks().empty())
        return fmt::format("no {} found on the network whose broadcast address is {}", kind,
                           query.address->address.text());
    if (!localAddressToward(query.address->address))
        return fmt::format("no {} answers at {}, and this computer has no route there", kind,
                           query.address->address.text());
    return fmt::format(
        "no {} answers at {}; check the address, the cable and the firewall. For a radio behind a router that "
        "answers only broadcasts, give protocol= and model= as well",
        kind, query.address->port == 0 ? query.address->address.text() : query.address->text());
}

Found assumeRadio(const Protocol& protocol, Endpoint endpoint, const std::string& model) {
    Found radio{.protocol = protocol.name,
                .product = model,
                .endpoint = endpoint.port != 0 ? endpoint : endpoint.withPort(protocol.defaultPort),
                .defaultPort = protocol.defaultPort,
                .reach = Found::Reach::NotAtAll};
    radio.serial = radio.addr();
    return radio;
}

}  // namespace

const Protocol* protocolNamed(std::string_view name) {
    for (const Protocol& protocol : allProtocols()) {
        if (protocol.name == name) return &protocol;
    }
    return nullptr;
}

std::vector<std::string> protocolNames() {
    std::vector<std::string> names;
    for (const Protocol& protocol : allProtocols()) names.push_back(protocol.name);
    return names;
}

std::vector<std::string> modelNames(const std::string& protocol) {
    std::vector<std::string> names;
    for (const Protocol& candidate : allProtocols()) {
        if (!protocol.empty() && protocol != candidate.name) continue;
        for (const std::string& model : candidate.models) {
            if (std::find(names.begin(), names.end(), model) == names.end()) names.push_back(model);
        }
    }
    return names;
}

Endpoint resolveAddress(const std::string& text, std::string_view key) {
    const auto colon = text.find(':');
    const std::string host(trim(text.substr(0, colon)));
    const auto port = colon == std::string::npos ? 0 : parseUnsigned(trim(text.substr(colon + 1))).value_or(0);
    if (host.empty() || (colon != std::string::npos && (port < 1 || port > 65535))) {
        throw std::invalid_argument(fmt::format(
            "{}={} is not valid: give HOST or HOST:PORT, with a name or an IPv4 address and a port from 1 to 65535",
            key, text));
    }
    const auto address = resolveHost(host, 1s);
    if (!address) {
        throw std::invalid_argument(
            fmt::format("{}={}: unknown host; check the spelling, or give its IPv4 address", key, text));
    }
    return Endpoint{*address}.withPort(static_cast<unsigned>(port));
}

Found chooseRadio(const Query& query, const OpenOptions& options) {
    if (const auto radio = findOne(query)) return *radio;
    const Protocol* protocol = protocolNamed(query.protocol);
    if (!query.address || protocol == nullptr || options.model.empty() || !query.broadcastNetworks().empty())
        throw Unreachable(nothingFound(query));
    return assumeRadio(*protocol, *query.address, options.model);
}

std::unique_ptr<Radio> openRadio(const Found& radio, const OpenOptions& options) {
    // Some radios work even so.
    if (const auto problem = radio.subnetProblem()) log::warning("{} may not work: {}", radio.label(), *problem);
    try {
        return std::make_unique<RadioThread>(*protocolNamed(radio.protocol), radio, options);
    } catch (const Unreachable& failure) {
        throw Unreachable(radio.subnetProblem().value_or(failure.what()));
    }
}

}  // namespace shortwave
