#pragma once

#include "transport/base/log.hpp"
#include "transport/net/udp_socket.hpp"
#include "transport/samples/shared_beat.hpp"

namespace shortwave {

struct TrafficPlan {
    double packetsPerSecond = 0;
    std::size_t packetBytes = 0;
    Duration latency{};
    std::size_t socketBytes = 0;
    // For owners that send on the same beat: its longest period, and the longest that it may be late.
    Duration longestPeriod = 100ms;
    Duration longestGrace = 100ms;
    // The busiest source's share of the packets.
    double busiestShare = 1;
};

// A socket that is drained on a beat, since being woken costs several times more than reading a packet.
class BatchedReceiver : Pinned {
public:
    struct Listener {
        std::function<void(const Datagram&)> onDatagram;
        // The socket has been emptied. It is called at least once a period.
        std::function<void()> afterDrain;
        // The bytes of the datagrams so far are about to be overwritten.
        std::function<void()> afterBatch{};
    };

    BatchedReceiver(EventLoop& loop, SharedBeat& beat, const UdpOptions& options, Listener listener);
    // NOLINTNEXTLINE(bugprone-exception-escape): only arming a timer can throw, and stopping arms none.
    ~BatchedReceiver() { beat_.stop(); }

    UdpSocket& socket() { return socket_; }
    // As for a socket. Call expect() afterwards.
    void separate(std::span<const Endpoint> sources);
    void expect(const TrafficPlan& plan);
    // Stops the beat; what still arrives is handed over at once.
    void rest();
    // Call on a loss. Warns, once, if the socket's buffer was the cause.
    void explainLoss();

    static Duration drainPeriod(const TrafficPlan& plan, std::size_t grantedBytes);

private:
    bool drain(const SharedBeat::Enough& enough);
    void endBatch();

    SharedBeat& beat_;
    Listener listener_;
    UdpSocket socket_;
    // Few, so that a datagram is still in the nearest cache when it is converted.
    std::size_t cellBytes_;
    Bytes cells_;
    std::size_t usedBytes_ = 0;
    TrafficPlan plan_;
    std::size_t grantedBytes_ = 0;
    bool immediate_ = false;
    bool explained_ = false;
};

}  // namespace shortwave
