#pragma once

#include "devices/search/found.hpp"
#include "transport/os/interfaces.hpp"

namespace shortwave {

// Empty members match anything.
struct Query {
    // A port of 0 stands for each protocol's own.
    std::optional<Endpoint> address;
    std::string serial;
    std::string label;
    std::string protocol;

    [[nodiscard]] bool matches(const Found& radio) const;
    // The networks whose broadcast address `address` is.
    [[nodiscard]] std::vector<Interface> broadcastNetworks() const;
};

// In a fixed order. Radios that this process has open are reported from memory.
std::vector<Found> search(const Query& query);

// Throws std::invalid_argument, listing them, if a serial or a label that was meant for one radio fits twins.
void requireNoTwins(const Query& query, const std::vector<Found>& radios);

// The first that matches. SoapySDR searches just before it opens, so a fresh answer is used if one is at hand.
std::optional<Found> findOne(const Query& query);

}  // namespace shortwave
