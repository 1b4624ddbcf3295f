#pragma once

#include "devices/search/protocol.hpp"

namespace shortwave::hpsdr1 {

Protocol protocol();

}  // namespace shortwave::hpsdr1
