#pragma once

#include <optional>
#include <string>

#include "transport/base/endpoint.hpp"
#include "transport/base/time.hpp"

namespace shortwave {

// A name or a dotted address. Gives up after the time-out even if the name server hangs.
std::optional<Address> resolveHost(const std::string& host, Duration timeout);

// The address of ours that the routing table uses to reach `remote`. Sends nothing.
std::optional<Address> localAddressToward(Address remote);

}  // namespace shortwave
