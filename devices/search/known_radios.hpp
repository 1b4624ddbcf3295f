#pragma once

#include <vector>

#include "devices/search/found.hpp"
#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"
#include "transport/os/interfaces.hpp"

namespace shortwave {

// What this process remembers of radios, so that a search need not disturb them. Any thread may call anything.
class KnownRadios {
public:
    // Marks a radio as open in this process.
    class Claim : Pinned {
    public:
        explicit Claim(const Found& radio);
        ~Claim();
        void update(const Found& radio, bool streaming);

    private:
        Found radio_;
        bool streaming_ = false;
    };

    static void remember(const std::vector<Found>& radios);
    // Forgets the radios on a network that has just been searched in full.
    static void forget(const Interface& network);
    // Has searches treat a radio as fragile and streaming for a while, open or not.
    static void spare(const Found& radio, Duration period);

    // Open here, or being spared.
    static std::vector<Found> inUse();
    static std::vector<Found> heardWithin(Duration age);
    static std::vector<Found> on(const Interface& network);
    static bool mustSpare(const Interface& network);
    static bool mustSpare(Address address);
};

}  // namespace shortwave
