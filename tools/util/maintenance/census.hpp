#pragma once

#include <list>
#include <optional>
#include <vector>

#include "devices/search/found.hpp"
#include "transport/net/udp_socket.hpp"
#include "transport/os/interfaces.hpp"

// Who answers a probe. Unlike a search, this remembers nothing, and takes no two replies for one radio.
namespace shortwave::util {

struct Sighting {
    std::string protocol;
    Address address;
    MacAddress mac{};
    // RFspace only.
    std::string serial{};
    // HPSDR only.
    std::string version{};
    bool busy = false;

    [[nodiscard]] bool hasIdentityOf(const Sighting& other) const {
        return (!mac.isZero() && mac == other.mac) || (!serial.empty() && serial == other.serial);
    }
};

Sighting sightingOf(const Found& radio);

enum class Scope { ItsAddress, ItsNetworks, Everywhere };

// One round of probes for radios of this one's kind, from sockets of its own, so that even a late reply is known to
// be to this round.
class Census : Pinned {
public:
    Census(EventLoop& loop, const Found& radio, Scope scope);

    // Includes whatever has arrived by now.
    const std::vector<Sighting>& sightings();

private:
    UdpSocket& open(EventLoop& loop, const UdpOptions& options);

    std::vector<Sighting> sightings_;
    std::list<UdpSocket> sockets_;
};

// Two rounds, in case a packet is lost.
std::vector<Sighting> takeCensus(const Found& radio, Scope scope);

std::optional<Interface> networkOf(Address address);
// Those that lead to the radio, or all if it is on none of our subnets.
std::vector<Interface> networksToward(const Found& radio);

}  // namespace shortwave::util
