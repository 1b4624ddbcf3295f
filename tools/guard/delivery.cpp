#include "tools/guard/delivery.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <thread>

#include "transport/os/card_choice.hpp"

#ifdef __linux__
#include <linux/usbdevice_fs.h>
#endif

namespace shortwave::guard {
namespace {

using namespace std::chrono_literals;
using Packet = GuardOrders::Packet;

// False if the application has thawed meanwhile. It then unkeys the radio itself, and two senders would overfill its
// queue.
bool pauseBetweenRounds() {
    std::this_thread::sleep_for(20ms);
    char next = 0;
    return recv(STDIN_FILENO, &next, 1, MSG_PEEK | MSG_DONTWAIT) <= 0;
}

// Nothing is acknowledged, and a radio whose queue is full throws packets away.
template <typename Send>
void sendInRounds(const GuardOrders& orders, const Send& send) {
    constexpr int unkeyingRounds = 5;
    for (int round = 0; round < unkeyingRounds + 2; ++round) {
        if (round != 0 && !pauseBetweenRounds()) return;
        for (const Packet& packet : orders.packets) {
            if (packet.role == (round < unkeyingRounds ? Packet::Role::Unkeys : Packet::Role::Stops)) send(packet);
        }
    }
}

bool deliverByUdp(const GuardOrders& orders) {
    const int udp = socket(AF_INET, SOCK_DGRAM, 0);
    if (udp < 0) return false;
    sendThroughCard(udp, orders.card);
    sendInRounds(orders, [&](const Packet& packet) {
        sockaddr_in radio{};
        radio.sin_family = AF_INET;
        radio.sin_port = htons(packet.port);
        radio.sin_addr.s_addr = htonl(orders.address);
        sendto(udp, packet.bytes.data(), std::min<std::size_t>(packet.size, packet.bytes.size()), MSG_DONTWAIT,
               reinterpret_cast<const sockaddr*>(&radio), sizeof radio);
    });
    close(udp);
    return true;
}

#ifdef __linux__
template <typename Attempt>
bool persist(const Attempt& attempt) {
    for (int tries = 0; tries < 100; ++tries) {
        if (attempt()) return true;
        std::this_thread::sleep_for(3ms);
    }
    return false;
}

bool deliverByUsb(const GuardOrders& orders) {
    const int device = open(orders.usbNode.data(), O_RDWR);
    unsigned interface = 0;
    // The system frees the interface a moment after its holder has died.
    const bool claimed =
        device >= 0 && persist([&] { return ioctl(device, USBDEVFS_CLAIMINTERFACE, &interface) == 0; });
    Packet sending;
    const auto transfer = std::make_unique<usbdevfs_urb>();
    bool flows = claimed;
    sendInRounds(orders, [&](const Packet& packet) {
        if (!flows) return;
        sending = packet;
        transfer->type = USBDEVFS_URB_TYPE_BULK;
        transfer->endpoint = static_cast<unsigned char>(packet.port);
        transfer->buffer = sending.bytes.data();
        transfer->buffer_length = packet.size;
        void* finished = nullptr;
        flows = ioctl(device, USBDEVFS_SUBMITURB, transfer.get()) == 0 &&
                persist([&] { return ioctl(device, USBDEVFS_REAPURBNDELAY, &finished) == 0; });
    });
    if (device >= 0) close(device);
    return claimed;
}
#else
bool deliverByUsb(const GuardOrders&) {
    return false;
}
#endif

}  // namespace

bool deliver(const GuardOrders& orders) {
    if (orders.packets.front().size == 0) return true;
    return orders.address != 0 ? deliverByUdp(orders) : deliverByUsb(orders);
}

}  // namespace shortwave::guard
