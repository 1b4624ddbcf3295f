#pragma once

#include "transport/base/log.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave {

struct TrafficPlan {
    double packetsPerSecond = 0;
    std::size_t packetBytes = 0;
    Duration latency{};
    std::size_t socketBytes = 0;
    // For owners that send on the same beat.
    Duration longestPeriod = 100ms;
};

// A socket that is drained on a timer, since being woken costs several times more than reading a packet.
class BatchedReceiver : Pinned {
public:
    // `afterDrain` runs when the socket has been emptied, and at least once a period.
    BatchedReceiver(EventLoop& loop, UdpOptions options, UdpSocket::Handler onBatch, std::function<void()> afterDrain);

    UdpSocket& socket() { return socket_; }
    void expect(const TrafficPlan& plan);
    // Stops the timer; what still arrives is handed over at once.
    void rest();
    // Call on a loss. Warns, once, if the socket's buffer was the cause.
    void explainLoss();

    static Duration drainPeriod(const TrafficPlan& plan, std::size_t grantedBytes);

private:
    UdpSocket::Handler onBatch_;
    std::function<void()> afterDrain_;
    UdpSocket socket_;
    Timer timer_;
    TrafficPlan plan_;
    std::size_t grantedBytes_ = 0;
    bool immediate_ = false;
    bool explained_ = false;
};

}  // namespace shortwave
