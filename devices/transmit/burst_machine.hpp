#pragma once

#include <functional>

#include "devices/transmit/burst_events.hpp"
#include "devices/transmit/burst_store.hpp"
#include "devices/transmit/latch.hpp"

namespace shortwave {

struct KeyingTimes {
    // Filters and antenna are switched this long before the key goes down, and back this long after it is up.
    Duration switchOver = 15ms;
    Duration switchBack = 15ms;
    // Silence with the key down, before the first sample and after the last.
    Duration leadIn = 20ms;
    Duration tail = 25ms;
};

// The one place that decides whether written samples key a radio, a packet at a time. It has no I/O, clock or lock.
//
//   Idle -> SwitchingOver -> [ LeadIn <-> Sending -> Tail -> LeadIn ... ] -> SwitchingBack -> Idle
//
// The key is down within the brackets. moveKey() is all that keys or unkeys, apart from a fault's trip().
class BurstMachine {
public:
    enum class Phase { Idle, SwitchingOver, LeadIn, Sending, Tail, SwitchingBack };
    struct Rules {
        KeyingTimes times{};
        // Of the settings in force. A burst that was written under later ones waits for them.
        Revision revision = 0;
        double rate = 1;
        // Zero is no limit.
        Duration timeLimit{};
        // Unkeys in good order and keeps the samples back, as for a change of band.
        bool held = false;
    };
    struct Turn {
        Clock::time_point now;
        // When the radio will send the packet, by its own clock.
        Duration plays;
        // The radio's queue has run empty.
        bool afterHole = false;
    };

    explicit BurstMachine(std::function<void(BurstEvent)> report) : report_(std::move(report)) {}

    [[nodiscard]] static bool isKeyed(Phase phase) { return phase >= Phase::LeadIn && phase <= Phase::Tail; }
    [[nodiscard]] Phase phase() const { return phase_; }
    [[nodiscard]] Fault fault() const { return latch_.fault(); }
    [[nodiscard]] const BurstStore& store() const { return store_; }

    // The writer's side. Each of its calls is a beginCall(), any number of admits() and write(), and an endCall().
    void activate() { accepting_ = true; }
    [[nodiscard]] bool accepting() const { return accepting_; }
    void follow(Revision revision, double streamRate, double hardwareRate);
    void beginCall(Clock::time_point now) { noteLifted(latch_.noteCall(now)); }
    bool admits(Clock::time_point now) { return latch_.admits(now); }
    void write(const BurstStore::Write& piece, std::unique_ptr<RateConverter>& spare, Clock::time_point now);
    void reserve(Duration length) { store_.reserve(length); }
    void endCall(Duration length, bool ends, Clock::time_point now);
    // No more will be written.
    void finish();
    // Drops what is left, and lifts the latch.
    void deactivate();

    // The radio's side.
    void setRules(const Rules& rules) { rules_ = rules; }
    void fill(std::span<Sample> out, const Turn& turn);
    // For a speaker, which has no key.
    std::size_t take(std::span<Sample> out, Clock::time_point now) { return store_.take(out, now).count; }
    // The radio says that its queue has run empty.
    void noteUnderrun();
    // Drops everything and unkeys. With nothing under way it latches only if `evenIfIdle`.
    void trip(Fault fault, bool evenIfIdle = false);
    void setCause(Fault fault, bool stands);
    void lift() { noteLifted(latch_.lift()); }

private:
    [[nodiscard]] bool mayKey() const { return !rules_.held && fault() == Fault::None; }
    [[nodiscard]] Duration timeOf(std::size_t samples) const {
        return durationOf(static_cast<std::int64_t>(samples), rules_.rate);
    }
    [[nodiscard]] Duration joiningReach() const;
    // The burst to send next, if it has samples and may begin within these times. Those that are too late are dropped.
    const BurstStore::Burst* nextBurst(Duration soonest, Duration latest);
    void moveKey();
    void beginKeying();
    // `at` is the place in the present packet that the phase's length counts from.
    void enter(Phase phase, Duration length = {}, std::size_t at = 0);
    void enterTail(Duration hang, std::size_t at);
    // Both give the place in the packet that they have come to.
    std::size_t awaitStart(std::size_t size, std::size_t at);
    std::size_t send(std::span<Sample> out, std::size_t at);
    void acknowledge();
    void dropBurst();
    void noteLifted(bool lifted) { keyedFor_ = lifted ? Duration{} : keyedFor_; }

    std::function<void(BurstEvent)> report_;
    BurstStore store_;
    Latch latch_;
    Rules rules_;
    bool accepting_ = false;

    Phase phase_ = Phase::Idle;
    // Of the phase, and of the time for which a tail waits for another burst.
    Duration remaining_{};
    Duration hang_{};
    Duration starvedFor_{};
    std::optional<Duration> unacknowledgedEnd_;

    Turn turn_{};
    Duration packetTime_{};
    // The time of the packet's first sample. It is counted in samples, and so does not jitter as Turn::plays does.
    Duration cursor_{};
    Clock::time_point holeAt_;

    Duration keyedFor_{};
    Clock::time_point unkeyedAt_;
    // The writer has come back just after an unkey, so the next tail waits longer for it.
    bool chatters_ = false;
};

}  // namespace shortwave
