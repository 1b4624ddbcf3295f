#pragma once

#include "devices/protocol.hpp"

namespace shortwave::tangerine {

Protocol protocol();

}  // namespace shortwave::tangerine
