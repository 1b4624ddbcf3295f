#pragma once

#include "devices/protocol.hpp"

namespace shortwave::rfspace {

Protocol protocol();

}  // namespace shortwave::rfspace
