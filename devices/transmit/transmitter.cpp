#include "devices/transmit/transmitter.hpp"

#include <algorithm>

#include "transport/os/process.hpp"
#include "transport/os/threads.hpp"

namespace shortwave {
namespace {

// For settings to pass through a radio's queue, and for its relays to move.
constexpr Duration keyerSettling = 80ms;
// An unkey has been repeated and played within this time.
constexpr Duration unkeyInDoubt = 150ms;

}  // namespace

Transmitter::Transmitter(EventLoop& loop, const SampleClock& clock) : clock_(clock), timer_(loop, [this] { beat(); }) {
    // Before the application can change its working directory.
    folderOfThisCode();
}

void Transmitter::noteLive(Clock::time_point now) {
    if (keyerArmed_) keyerAt_ = now;
    if (!keyerArmed_ && !keyed()) return;
    liveAt_ = now;
    hasKeyed_ = true;
}

void Transmitter::judgeKeys(BurstMachine& machine) {
    if (rules_.timeLimit != Duration::zero() && keys_.keyedFor() >= rules_.timeLimit)
        machine.trip(Fault::Timeout, true);
    if (machine.fault() == Fault::None) return;
    if (keys_.pressed()) machine.trip(machine.fault(), true);
    keys_.kill();
}

template <typename Use>
void Transmitter::drive(const Use& use) {
    const auto now = Clock::now();
    noteLive(now);
    const bool wasIdle = idle();
    const Fault before = fault_;
    queue_.with([&](BurstMachine& machine) {
        machine.setRules(rules_);
        use(machine);
        judgeKeys(machine);
        phase_ = machine.phase();
        fault_ = machine.fault();
    });
    const bool free = keyerChosen() && !rules_.held && fault_ == Fault::None && now >= releasedAt_ + keyerSettling;
    keys_.advance(free && idle(), now);
    // The host's last element plays out before any relay moves.
    keyerArmed_ = free || (keyerArmed_ && keys_.onAir(now));
    noteLive(now);
    if (fault_ == Fault::Timeout && before != Fault::Timeout) {
        log::error("transmission stopped after tx_timeout_s={}; {} to send again", toSeconds(rules_.timeLimit),
                   keyerWanted_ && wasIdle ? "deactivate any transmit stream, and switch keyer off and on"
                                           : "end the burst or deactivate the stream");
    }
    if (idle() == wasIdle) return;
    setThreadUrgent(!idle());
    if (!inForce_.tuned && untunedWarning_.first())
        log::warning("not transmitting, and discarding the samples: set a transmit frequency within the radio's range");
}

void Transmitter::follow(const Wanted& wanted) {
    const bool keyerWas = std::exchange(keyerWanted_, wanted.settings.keyer != Keyer::Off && wanted.needsRadio());
    inForce_ = wanted.tuning.transmitter;
    rules_.revision = wanted.revision;
    rules_.rate = inForce_.hardwareRate;
    rules_.timeLimit = fromSeconds(wanted.settings.txTimeoutSeconds);
    // A Hermes-Lite 2 delays both edges by its queue, and the last by as much again.
    const Duration delay = fromSeconds(wanted.settings.keyerDelayMs.value_or(30) / 1000);
    keys_.follow(wanted.keys,
                 {2 * inForce_.lead + delay + 10ms, std::chrono::milliseconds(wanted.settings.keyerHangMs)});
    if (wanted.transmit || keyerWanted_) guard_.start();
    drive([&](BurstMachine& machine) {
        // That is to the keyer what deactivating is to a stream.
        if (keyerWas && !keyerWanted_ && !wanted.transmit) machine.lift();
    });
}

void Transmitter::hold() {
    rules_.held = true;
    drive([](BurstMachine&) {});
}

void Transmitter::release() {
    if (std::exchange(rules_.held, false)) releasedAt_ = Clock::now();
}

void Transmitter::fill(std::span<Sample> out, const PacketTurn& turn) {
    watch();
    drive([&](BurstMachine& machine) { machine.fill(out, {Clock::now(), clock_.now(turn.plays), turn.afterHole}); });
    if (idle()) return;
    // The resampler overshoots.
    for (Sample& sample : out) sample = inForce_.tuned ? limitMagnitude(sample) : Sample{};
}

void Transmitter::watch() {
    if (keyerWanted_) drive([](BurstMachine&) {});
    if (!guard_.armed()) return;
    const Duration stall = Clock::now() - beatAt_;
    if (stall <= longestStall) return;
    beatAt_ += stall;
    trip(Fault::Stall, fmt::format("this program stalled for {:.1f} s", toSeconds(stall)));
}

void Transmitter::entrust(const GuardOrders& orders) {
    if (!guard_.armed()) beatAt_ = Clock::now();
    guard_.order(orders);
    timer_.every(guardBeat);
}

void Transmitter::beat() {
    // Taken first, so that a stall within this call counts towards the next.
    const auto now = Clock::now();
    watch();
    beatAt_ = std::max(beatAt_, now);
    if (mayBeKeyed()) return guard_.beat();
    guard_.standDown();
    timer_.cancel();
}

bool Transmitter::isOff() const {
    return idle() && !keyerArmed_ && heardAt_ >= liveAt_ && Clock::now() >= keyerAt_ + keyerSettling;
}

bool Transmitter::mayBeKeyed() const {
    return switchedOver() || keyerArmed_ || (liveAt_ != Clock::time_point{} && heardAt_ < liveAt_ + unkeyInDoubt);
}

void Transmitter::trip(Fault fault, const std::string& why) {
    const Fault before = fault_;
    drive([&](BurstMachine& machine) { machine.trip(fault, keyerArmed_); });
    if (fault_ != before) log::error("transmission stopped: {}", why);
}

void Transmitter::setCause(Fault fault, bool stands, std::string_view why) {
    if (causes_[static_cast<std::size_t>(fault)] == stands) return;
    causes_[static_cast<std::size_t>(fault)] = stands;
    drive([&](BurstMachine& machine) { machine.setCause(fault, stands); });
    if (stands && !why.empty()) log::warning("transmit is off: {}", why);
}

void Transmitter::noteUnderrun() {
    drive([](BurstMachine& machine) { machine.noteUnderrun(); });
}

void Transmitter::noteStopped() {
    liveAt_ = {};
    guard_.standDown();
}

void Transmitter::linkLost() {
    // A freeze silences the radio too, and is the truer cause.
    watch();
    hold();
    setCause(Fault::Outage, true);
}

void fillSpeaker(BurstQueue& speaker, std::span<Sample> out) {
    std::ranges::fill(out, Sample{});
    speaker.with([&](BurstMachine& machine) { machine.take(out, Clock::now()); });
}

}  // namespace shortwave
