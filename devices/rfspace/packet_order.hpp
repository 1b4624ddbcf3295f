#pragma once

#include "devices/rfspace/plan.hpp"
#include "transport/samples/old_run.hpp"
#include "transport/samples/sequencer.hpp"

namespace shortwave::rfspace {

// Counts a network radio's packets from the start of the run, however it numbers them. RFspace's radios begin at 0,
// may begin again with each capture, and follow FFFF with 0001. Their imitations may count on across a stop, and
// through 0.
class PacketOrder : Pinned {
public:
    // `beforeTrigger` is called between two triggered captures.
    PacketOrder(Sequencer::Handler handler, std::function<void()> beforeTrigger);

    // `packetsPerCapture` is 0 where no count bounds one.
    void restart(const Plan& plan, std::size_t packetsPerCapture);
    void push(std::uint16_t number, ByteView samples);
    // A packet that came while stopped.
    void ignore(std::uint16_t number) { oldRun_.includes(number); }
    void flush() { sequencer_.flush(); }

private:
    void beginCount();
    void count(const Sequencer::Packet& packet);

    Sequencer::Handler handler_;
    std::function<void()> beforeTrigger_;
    Sequencer sequencer_;
    OldRun oldRun_;
    Plan plan_;
    std::size_t packetsPerCapture_ = 0;
    std::uint16_t lastNumber_ = 0;
    // Of earlier captures, each numbered from 0.
    std::uint64_t capturedPackets_ = 0;
    std::optional<std::int64_t> nextIndex_;
    // Numbers that stand for no packet of this run.
    std::int64_t unused_ = 0;
    bool countsThroughZero_ = false;
};

}  // namespace shortwave::rfspace
