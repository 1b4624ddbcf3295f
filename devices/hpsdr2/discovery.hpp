#pragma once

#include "devices/search/protocol.hpp"

namespace shortwave::hpsdr2 {

Protocol protocol();

}  // namespace shortwave::hpsdr2
