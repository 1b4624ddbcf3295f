#pragma once

#include "devices/protocol.hpp"

namespace shortwave::hpsdr2 {

Protocol protocol();

}  // namespace shortwave::hpsdr2
