#pragma once

#include "devices/transmit/guard_orders.hpp"

namespace shortwave::guard {

// Sends the packets. False if the radio is on USB and the application still holds it.
bool deliver(const GuardOrders& orders);

}  // namespace shortwave::guard
