#pragma once

#include "devices/search/found.hpp"

namespace shortwave::util {

// A Hermes-Lite 2 has no order for this. Its address is in the memory of its bias chip, reached by single commands.
// Nothing stands for DHCP. It then restarts the radio. Throws std::runtime_error, saying what state it is in.
void storeLiteAddress(const Found& radio, std::optional<Address> address);

}  // namespace shortwave::util
