#include "transport/os/interfaces.hpp"

#include <algorithm>

namespace shortwave {

bool isOwn(Address address) {
    return address.isLoopback() ||
           std::ranges::any_of(listInterfaces(), [&](const Interface& network) { return network.address == address; });
}

}  // namespace shortwave
