#include "tools/guard/delivery.hpp"

#include <algorithm>
#include <thread>

#include "transport/net/udp_socket.hpp"
#include "transport/os/helper_process.hpp"
#include "transport/os/system.hpp"
#include "transport/usb/usb.hpp"

namespace shortwave::guard {
namespace {

using Packet = GuardOrders::Packet;

// False if the application has thawed meanwhile. It then unkeys the radio itself, and two senders would overfill its
// queue.
bool pauseBetweenRounds() {
    std::this_thread::sleep_for(20ms);
    return !helperHasInput();
}

// Nothing is acknowledged, and a radio whose queue is full throws packets away.
template <typename Send>
void sendInRounds(const GuardOrders& orders, const Send& send) {
    constexpr int unkeyingRounds = 5;
    for (int round = 0; round < unkeyingRounds + 2; ++round) {
        if (round != 0 && !pauseBetweenRounds()) return;
        for (const Packet& packet : orders.packets) {
            if (packet.role != (round < unkeyingRounds ? Packet::Role::Unkeys : Packet::Role::Stops)) continue;
            send(packet.port, ByteView(packet.bytes).first(std::min<std::size_t>(packet.size, packet.bytes.size())));
        }
    }
}

void deliverByUdp(const GuardOrders& orders) {
    EventLoop loop;
    UdpSocket socket(loop, {}, [](std::span<const Datagram>) {});
    socket.sendThrough(orders.card);
    sendInRounds(orders, [&](std::uint16_t port, ByteView bytes) { socket.send({{orders.address}, port}, bytes); });
}

void deliverByUsb(const GuardOrders& orders) {
    UsbDevice device({.id = {orders.usbVendor, orders.usbProduct}, .path = orders.usbPath.data()});
    bool flows = true;
    sendInRounds(orders, [&](std::uint16_t endpoint, ByteView bytes) {
        flows = flows && device.writeBulk(static_cast<Byte>(endpoint), bytes, 300ms);
    });
}

}  // namespace

bool deliver(const GuardOrders& orders) {
    if (!orders.armed()) return true;
    const FineTimers timers;
    // The system frees a USB interface a moment after its holder has died.
    for (int tries = 0; tries < 100; ++tries) {
        try {
            (orders.address != 0 ? deliverByUdp : deliverByUsb)(orders);
            return true;
        } catch (const std::exception&) {
            if (helperHasInput()) break;
            std::this_thread::sleep_for(3ms);
        }
    }
    return false;
}

}  // namespace shortwave::guard
