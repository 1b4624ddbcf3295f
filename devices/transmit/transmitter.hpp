#pragma once

#include <span>

#include "devices/transmit/burst_queue.hpp"
#include "devices/wanted.hpp"
#include "transport/base/log.hpp"

namespace shortwave {

struct KeyingTimes {
    // Filters and antenna are switched this long before the key goes down, and back this long after it is up.
    Duration relays = 10ms;
    // Silence with the key down, before the first sample and after the last.
    Duration leadIn = 20ms;
    Duration tail = 25ms;
};

// Whether going from one state to the other would switch anything that carries the transmitter's power.
bool movesRelays(const TransmitterDescription& transmitter, const Wanted& from, const Wanted& to);

// The one place that decides whether a radio is keyed. A session asks it for each packet's samples, and then
// renders keyed() and switchedOver(). It runs on the loop.
class Transmitter : Pinned {
public:
    void setTimes(const KeyingTimes& times) { times_ = times; }
    // It takes effect at once, so a change that moves relays must wait until this is suspended and idle.
    void follow(const Wanted& wanted);

    // The radio will send these samples at `playTime`. `afterHole` says that its queue has run empty.
    void fill(std::span<Sample> out, Duration playTime, bool afterHole);

    [[nodiscard]] bool keyed() const;
    [[nodiscard]] bool switchedOver() const { return phase_ != Phase::Idle && inForce_.tuned; }
    [[nodiscard]] bool idle() const { return phase_ == Phase::Idle; }
    // Whether the owner's key may send, when the host does not.
    [[nodiscard]] bool keyerArmed() const { return keyerChosen() && !suspended_; }
    [[nodiscard]] bool keyerChosen() const { return keyerWanted_ && inForce_.tuned; }
    // At any time since the radio was opened, by the host or perhaps by the keyer.
    [[nodiscard]] bool hasKeyed() const { return hasKeyed_; }

    [[nodiscard]] const TransmitterState& state() const { return inForce_; }

    // Unkeys in good order and holds the rest of the burst back, as for a restart of the radio.
    void suspend() { suspended_ = true; }
    void resume() { suspended_ = false; }
    // Unkeys at once. A writer in the middle of a burst is refused until it ends it.
    void latchOff();
    void linkLost();
    void linkRestored();

private:
    enum class Phase { Idle, SwitchingOver, LeadIn, Sending, Tail, SwitchingBack };

    void latchInto(Phase phase, Duration length);
    void enter(Phase phase, Duration length = {});
    [[nodiscard]] bool mustInterrupt() const;
    void considerStarting(Duration playTime, Duration packetTime);
    void leadIn(std::span<Sample> out, Duration playTime);
    void send(std::span<Sample> out, Duration playTime);
    void report(BurstEvent::Kind kind, Duration time);

    KeyingTimes times_;
    std::shared_ptr<BurstQueue> wantedQueue_;
    // The queue of the burst on the air.
    std::shared_ptr<BurstQueue> queue_;

    TransmitterState inForce_;
    Duration timeout_{};

    Phase phase_ = Phase::Idle;
    Duration remaining_{};
    Duration keyedFor_{};
    Duration starvedFor_{};
    Duration lastPlayTime_{};
    std::optional<Duration> burstEnd_;
    bool keyerWanted_ = false;
    bool hasKeyed_ = false;
    bool suspended_ = false;
    bool linkUp_ = true;
    log::Once untunedWarning_;
};

// The next of the speaker's samples, left in the real part and right in the imaginary, or silence.
void fillSpeaker(const Wanted& wanted, std::span<Sample> out);

}  // namespace shortwave
