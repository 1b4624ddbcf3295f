#pragma once

#include "Soapy/options/options.hpp"
#include "devices/catalog.hpp"

namespace shortwave::soapy {

// Both throw std::invalid_argument for a bad value or an unknown host.
Query queryFrom(const Arguments& arguments);
OpenOptions openOptionsFrom(const Arguments& arguments);

}  // namespace shortwave::soapy
