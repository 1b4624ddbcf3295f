#pragma once

#include "devices/transmit/burst_queue.hpp"
#include "devices/transmit/guard.hpp"
#include "devices/transmit/host_keying.hpp"
#include "devices/transmit/pacer.hpp"
#include "devices/wanted.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave {

// A radio's transmit side, on its loop: the bursts, the owner's keyer, and the guard that watches over both.
// A session asks it for each packet's samples, and then renders keyed(), switchedOver() and keyerArmed().
class Transmitter : Pinned {
public:
    Transmitter(EventLoop& loop, const SampleClock& clock);

    // Any thread.
    BurstQueue& queue() { return queue_; }

    void setTimes(const KeyingTimes& times) { rules_.times = times; }
    // It takes effect at once, so a change that moves relays must wait until this is held and off.
    void follow(const Wanted& wanted);
    // Unkeys in good order and keeps the rest of the burst back, as for a change of band.
    void hold();
    void release();

    void fill(std::span<Sample> out, const PacketTurn& turn);
    // Before anything that keys is rendered: this process may just have thawed.
    void watch();
    // Before the radio is keyed, and whenever they change: the packets that unkey it.
    void entrust(const GuardOrders& orders);

    [[nodiscard]] const TransmitterState& state() const { return inForce_; }
    [[nodiscard]] bool keyed() const { return inForce_.tuned && BurstMachine::isKeyed(phase_); }
    [[nodiscard]] bool switchedOver() const { return inForce_.tuned && !idle(); }
    [[nodiscard]] bool idle() const { return phase_ == BurstMachine::Phase::Idle; }
    // Whether the owner's key may send, when the host does not.
    [[nodiscard]] bool keyerArmed() const { return keyerArmed_; }
    [[nodiscard]] bool keyerChosen() const { return keyerWanted_ && inForce_.tuned; }

    // What the host does to the keyer, and whether RF may be coming of it.
    [[nodiscard]] HostKeys hostKeys() const { return keys_.sent(); }
    [[nodiscard]] bool hostSendsCw() const { return keys_.onAir(Clock::now()); }

    // Relays may move.
    [[nodiscard]] bool isOff() const;
    // It is keyed, or has not been heard for long enough since it was unkeyed.
    [[nodiscard]] bool mayBeKeyed() const;
    // At any time since the radio was opened, by the host or perhaps by the keyer.
    [[nodiscard]] bool hasKeyed() const { return hasKeyed_; }

    // Unkeys and latches, and says why. It does nothing while nothing may send.
    void trip(Fault fault, const std::string& why);
    // Nothing keys while a cause stands.
    void setCause(Fault fault, bool stands, std::string_view why = {});
    void noteUnderrun();
    void noteHeard() { heardAt_ = Clock::now(); }
    // The radio has been told to stop, or is no longer ours.
    void noteStopped();
    void linkLost();
    void linkRestored() { setCause(Fault::Outage, false); }

private:
    // Runs `use` on the machine, and brings everything that follows from its state up to date.
    template <typename Use>
    void drive(const Use& use);
    void noteLive(Clock::time_point now);
    void judgeKeys(BurstMachine& machine);
    void beat();

    const SampleClock& clock_;
    BurstQueue queue_;
    Guard guard_;
    Timer timer_;

    BurstMachine::Rules rules_{.held = true};
    TransmitterState inForce_;
    bool keyerWanted_ = false;
    HostKeying keys_;
    std::bitset<8> causes_;

    // As last seen.
    BurstMachine::Phase phase_ = BurstMachine::Phase::Idle;
    Fault fault_ = Fault::None;
    bool keyerArmed_ = false;
    bool hasKeyed_ = false;

    Clock::time_point releasedAt_;
    // When the radio was last told that it may send, by anyone and by its keyer.
    Clock::time_point liveAt_;
    Clock::time_point keyerAt_;
    Clock::time_point heardAt_;
    Clock::time_point beatAt_;
    log::Once untunedWarning_;
};

// The next of the speaker's samples, left in the real part and right in the imaginary, or silence.
void fillSpeaker(BurstQueue& speaker, std::span<Sample> out);

}  // namespace shortwave
