#pragma once

#include "devices/search/found.hpp"

namespace shortwave {

// Empty members match anything.
struct Query {
    // A port of 0 stands for each protocol's own.
    std::optional<Endpoint> address;
    std::string serial;
    std::string label;
    std::string protocol;

    [[nodiscard]] bool matches(const Found& radio) const;
};

// In a fixed order. Radios that this process has open are reported from memory.
std::vector<Found> search(const Query& query);

// The first that matches. SoapySDR searches just before it opens, so a fresh answer is used if one is at hand.
std::optional<Found> findOne(const Query& query);

}  // namespace shortwave
