#include "tests/support/slow_cable.hpp"

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <deque>

#include "transport/os/interfaces.hpp"

namespace shortwave::test {
namespace {

// With this header before each frame, its checksum may stay unfinished, as it is on a veth pair.
constexpr std::size_t virtioHeaderBytes = 10;

sim::Descriptor tap(const Interface& network) {
    sim::Descriptor end(socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    const int on = 1;
    setsockopt(end.get(), SOL_PACKET, PACKET_VNET_HDR, &on, sizeof on);
    setsockopt(end.get(), SOL_PACKET, PACKET_IGNORE_OUTGOING, &on, sizeof on);
    const int bufferBytes = 4 << 20;
    setsockopt(end.get(), SOL_SOCKET, SO_RCVBUF, &bufferBytes, sizeof bufferBytes);
    const sockaddr_ll card{.sll_family = AF_PACKET,
                           .sll_protocol = htons(ETH_P_ALL),
                           .sll_ifindex = static_cast<int>(indexOfCard(network.name))};
    EXPECT_EQ(bind(end.get(), reinterpret_cast<const sockaddr*>(&card), sizeof card), 0);
    return end;
}

}  // namespace

SlowCable::SlowCable(const std::string& ours, OtherHost& far, const std::string& theirs, Duration roundTrip) {
    middle_.link(ours, "192.0.2.1/32");
    middle_.inside([&] {
        far.link("192.0.2.2/32", theirs);
        for (const Interface& network : listInterfaces()) {
            if (!network.address.isLoopback()) ends_.push_back(tap(network));
        }
    });
    thread_ = std::thread([this, roundTrip] { carry(roundTrip / 2); });
}

SlowCable::~SlowCable() {
    cut_ = true;
    thread_.join();
}

void SlowCable::carry(Duration oneWay) {
    struct Frame {
        Clock::time_point due;
        int to;
        Bytes bytes;
    };
    std::deque<Frame> frames;
    for (Bytes buffer(70000); !cut_; std::this_thread::sleep_for(1ms)) {
        for (std::size_t from = 0; from < 2; ++from) {
            for (ssize_t size = 0; (size = recv(ends_.at(from).get(), buffer.data(), buffer.size(), 0)) > 0;) {
                Frame frame{Clock::now() + oneWay, ends_.at(1 - from).get(), {buffer.begin(), buffer.begin() + size}};
                // A VPN has no ARP to wait for.
                if (readBig(frame.bytes, virtioHeaderBytes + 12, 2) == ETH_P_ARP) {
                    send(frame.to, frame.bytes.data(), frame.bytes.size(), 0);
                } else {
                    frames.push_back(std::move(frame));
                }
            }
        }
        for (; !frames.empty() && frames.front().due <= Clock::now(); frames.pop_front())
            send(frames.front().to, frames.front().bytes.data(), frames.front().bytes.size(), 0);
    }
}

}  // namespace shortwave::test
