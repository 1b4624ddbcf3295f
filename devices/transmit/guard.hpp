#pragma once

#include <optional>

#include "devices/transmit/guard_orders.hpp"
#include "transport/base/log.hpp"
#include "transport/os/helper_process.hpp"

namespace shortwave {

// Throws std::out_of_range if there are too many.
void addPacket(GuardOrders& orders, GuardOrders::Packet::Role role, unsigned port, ByteView bytes);

// The module's end of shortwave-guard, the process that unkeys a radio whose application has died or frozen.
class Guard : Pinned {
public:
    // If it cannot, a warning says what that means.
    void start();
    // They hold until the next ones.
    void order(const GuardOrders& orders);
    void standDown() { order({}); }
    [[nodiscard]] bool armed() const { return orders_.armed(); }
    // It also replaces a guard that has been killed.
    void beat();

private:
    // True if nothing is left.
    bool flush();

    std::optional<HelperProcess> process_;
    GuardOrders orders_;
    bool delivered_ = true;
    // What is left of it must go before any other.
    GuardMessage message_;
    std::span<const std::byte> unsent_;
    unsigned starts_ = 0;
};

}  // namespace shortwave
