#pragma once

#include "Soapy/options/options.hpp"
#include "devices/catalog.hpp"

namespace shortwave::soapy {

// For a key that picks a radio, in any letter case or as another driver spells it: addr, port, serial, label, protocol
// or model. Nothing for any other key.
std::optional<std::string> choosingKey(std::string_view key);

// The receiver that slice= names, or a serial or label that ends in /N. It is taken out of the arguments.
// Throws std::invalid_argument.
std::optional<std::size_t> takeSlice(Arguments& arguments);

// Both throw std::invalid_argument for a bad value or an unknown host.
Query queryFrom(const Arguments& arguments);
OpenOptions openOptionsFrom(const Arguments& arguments);

}  // namespace shortwave::soapy
