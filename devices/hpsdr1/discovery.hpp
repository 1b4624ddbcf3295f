#pragma once

#include "devices/protocol.hpp"

namespace shortwave::hpsdr1 {

Protocol protocol();

}  // namespace shortwave::hpsdr1
