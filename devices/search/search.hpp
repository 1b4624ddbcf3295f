#pragma once

#include "devices/search/found.hpp"
#include "transport/base/event_loop.hpp"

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

// Asks a network radio again at its address, or with `anywhere` on every interface too. Waits in the loop.
std::optional<Found> locate(EventLoop& loop, const Found& radio, bool anywhere);

}  // namespace shortwave
