#include "devices/search/found.hpp"

#include <fmt/format.h>

#include "transport/os/interfaces.hpp"

namespace shortwave {

bool Found::answersTo(std::string_view typed) const {
    if (typed == serial) return true;
    const std::size_t at = typed.find('@');
    if (at != std::string_view::npos && Address::parse(typed.substr(at + 1)) != endpoint.address) return false;
    const auto mac = MacAddress::parse(typed.substr(0, at));
    return mac && mac == MacAddress::parse(serial);
}

bool Found::isSameRadioAs(const Found& other) const {
    if (id() != other.id()) return false;
    const bool isMac = serial.find(':') != std::string::npos && MacAddress::parse(serial);
    return !isMac || endpoint.address == other.endpoint.address ||
           (isOwn(endpoint.address) && isOwn(other.endpoint.address));
}

std::optional<std::string> Found::subnetProblem() const {
    std::optional<Interface> ours;
    for (const Interface& network : card.empty() ? std::vector<Interface>{} : listInterfaces()) {
        if (network.card() != card) continue;
        if (network.contains(endpoint.address)) return std::nullopt;
        ours = network;
    }
    if (!ours) return std::nullopt;
    return fmt::format(
        "it is at {}, on another subnet than this computer's {} on {}. Give {} an address on the radio's subnet, or "
        "move the radio with 'shortwave-util set-ip'",
        endpoint.address.text(), ours->address.text(), card, card);
}

}  // namespace shortwave
