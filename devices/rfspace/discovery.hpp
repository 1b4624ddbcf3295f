#pragma once

#include "devices/search/protocol.hpp"

namespace shortwave::rfspace {

Protocol protocol();

}  // namespace shortwave::rfspace
