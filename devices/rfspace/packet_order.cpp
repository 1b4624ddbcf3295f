#include "devices/rfspace/packet_order.hpp"

#include "devices/rfspace/wire.hpp"

namespace shortwave::rfspace {
namespace {

constexpr std::uint16_t nearEnd = 64;

}  // namespace

PacketOrder::PacketOrder(Sequencer::Handler handler, std::function<void()> beforeTrigger)
    : handler_(std::move(handler)),
      beforeTrigger_(std::move(beforeTrigger)),
      sequencer_(sequenceModulus, longestPacket, [this](const Sequencer::Packet& packet) { count(packet); }) {}

void PacketOrder::restart(const Plan& plan, std::size_t packetsPerCapture) {
    plan_ = plan;
    packetsPerCapture_ = packetsPerCapture;
    lastNumber_ = 0;
    capturedPackets_ = 0;
    oldRun_.end();
    beginCount();
}

void PacketOrder::beginCount() {
    sequencer_.reset();
    nextIndex_.reset();
}

void PacketOrder::push(std::uint16_t number, ByteView samples) {
    if (plan_.capture == Capture::Continuous && oldRun_.includes(number)) return;
    const std::uint16_t last = std::exchange(lastNumber_, number);
    const bool wraps = last >= sequenceModulus - nearEnd;
    const bool beginsAgain = number + 3 <= last && !wraps && (number == 0 || last < packetsPerCapture_);
    if (plan_.endsWithTrigger() && number == 0 && last != 0) {
        sequencer_.flush();
        beforeTrigger_();
        beginCount();
    } else if (packetsPerCapture_ != 0 && beginsAgain) {
        capturedPackets_ += packetsPerCapture_;
    }
    sequencer_.push(capturedPackets_ + number, samples);
}

void PacketOrder::count(const Sequencer::Packet& packet) {
    const auto next = std::exchange(nextIndex_, packet.index + 1);
    if (!next) {
        // Only a radio that is known to begin at 0 shows by its first number that packets were lost.
        unused_ = plan_.hasAd6620 || packet.number > nearEnd ? packet.index : 0;
    } else if (!packet.rebased) {
        countsThroughZero_ = countsThroughZero_ || packet.number == 0;
        const bool missesZero = packet.number != 0 && std::cmp_less_equal(packet.number, packet.index - *next);
        if (missesZero && !countsThroughZero_ && capturedPackets_ == 0) ++unused_;
    }
    handler_({packet.index - unused_, next && packet.rebased, packet.bytes, packet.number});
}

}  // namespace shortwave::rfspace
