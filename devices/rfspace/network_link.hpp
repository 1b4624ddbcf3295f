#pragma once

#include "devices/rfspace/link.hpp"
#include "devices/rfspace/packet_order.hpp"
#include "transport/net/batched_receiver.hpp"

namespace shortwave::rfspace {

// Control over TCP, and samples over UDP.
class NetworkLink final : public Link {
public:
    NetworkLink(SessionContext& context, SampleReader& reader);

    void open(Session::Occasion occasion) override;
    void close() override;
    void expect(const Plan& plan, double rate) override;
    void update() override;
    bool tryAnotherWay() override;
    void stop(const Bytes& stopParameters) override;
    void restore() override;
    void keepAlive() override;

private:
    void connect();
    void listen();
    // False if the radio refuses.
    bool sendTo(Endpoint host);
    void redirect();
    void rest();
    void receive(const Datagram& datagram);
    void afterDrain();

    SessionContext& context_;
    SampleReader& reader_;
    Address local_;
    std::unique_ptr<BatchedReceiver> receiver_;
    PacketOrder order_;
    bool needsRedirect_ = false;
    // Where the radio sent its data before we changed that.
    std::optional<Bytes> oldDestination_;
    Clock::time_point nextKeepAlive_;

    bool running_ = false;
    Plan plan_;
    double packetsPerSecond_ = 0;
    std::size_t payloadBytes_ = 0;
    bool heardInBatch_ = false;
    Clock::time_point lastPacket_;
};

}  // namespace shortwave::rfspace
