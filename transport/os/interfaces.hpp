#pragma once

#include <string>
#include <vector>

#include "transport/base/endpoint.hpp"

namespace shortwave {

struct Interface {
    std::string name;
    Address address;
    Address netmask;

    // The same for all of a card's addresses.
    [[nodiscard]] std::string card() const { return name.substr(0, name.find(':')); }
    [[nodiscard]] Address broadcast() const { return {address.value | ~netmask.value}; }
    [[nodiscard]] bool contains(Address other) const { return ((address.value ^ other.value) & netmask.value) == 0; }
};

// One entry for each IPv4 address of each interface that is up, loopback included.
std::vector<Interface> listInterfaces();
bool isOwn(Address address);
// 0 if there is none of that name.
unsigned indexOfCard(const std::string& card);

}  // namespace shortwave
