#pragma once

#include "devices/run/session.hpp"
#include "devices/tangerine/gatherer.hpp"
#include "transport/net/batched_receiver.hpp"
#include "transport/samples/old_run.hpp"
#include "transport/samples/sequencer.hpp"

namespace shortwave::tangerine {

// The data channel: turns packets into blocks with their UTC times.
class Receiver : Pinned {
public:
    explicit Receiver(SessionContext& context);

    [[nodiscard]] std::uint16_t port() { return socket_.socket().local().port; }
    // `lanes` has the Soapy channel of each subchannel.
    void expect(const std::vector<std::size_t>& lanes, double rate);
    void update();
    void rest();

    [[nodiscard]] bool flowing() const { return origin_.has_value(); }
    [[nodiscard]] Duration packetTime() const { return durationOf(static_cast<std::int64_t>(block_.count), rate_); }
    // The FT8 channel begins on a minute, and the WSPR channel on an even one.
    [[nodiscard]] Duration longestWait() const { return channel_ * 1min; }
    [[nodiscard]] bool overdue() const { return Clock::now() - lastPacket_ > 3 * packetTime() + 2s; }
    // The count that the radio sends, if that is not the one asked for.
    [[nodiscard]] std::optional<std::size_t> wrongCount() const {
        return wrongInARow_ >= (flowing() ? 3 : 1) ? std::optional(countSeen_) : std::nullopt;
    }

private:
    void receive(const Datagram& datagram);
    std::uint64_t packetNumber(std::uint64_t counter);
    void accept(const Sequencer::Packet& packet);
    void beginRun(const Sequencer::Packet& packet, Duration stamp);
    void afterDrain();

    SessionContext& context_;
    BatchedReceiver socket_;
    Sequencer sequencer_;
    OldRun oldRun_;
    const unsigned channel_;
    Gatherer gatherer_;
    std::vector<std::size_t> lanes_;
    double rate_ = 1;
    SampleBlock block_;
    bool running_ = false;
    bool advanced_ = false;
    // Or the start, before there is one.
    Clock::time_point lastPacket_;

    std::size_t packetsSeen_ = 0;
    std::uint64_t counterStep_ = 1;
    std::size_t wrongInARow_ = 0;
    std::size_t countSeen_ = 0;
    std::optional<Duration> origin_;
    std::int64_t firstIndex_ = 0;
    std::optional<SampleTime> end_;
};

}  // namespace shortwave::tangerine
