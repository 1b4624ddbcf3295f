#pragma once

#include "devices/search/protocol.hpp"

namespace shortwave::tangerine {

Protocol protocol();

}  // namespace shortwave::tangerine
