#include "devices/transmit/burst_machine.hpp"

#include <algorithm>

namespace shortwave {
namespace {

using End = BurstStore::Burst::End;

// Some applications end a transmission by no longer writing.
constexpr Duration longestStarvation = 100ms;
// The key stays down this long after a burst's end, in case another follows.
constexpr Duration shortHang = 60ms;
// Bursts that are closer than this are one transmission.
constexpr Duration closeTogether = 250ms;
// A writer that is paced by a sound card needs a head start.
constexpr Duration cushion = 20ms;
constexpr Duration timingSlack = 500us;

}  // namespace

void BurstMachine::moveKey() {
    const KeyingTimes& times = rules_.times;
    const bool wantsMore = isKeyed(phase_) && store_.front() != nullptr;
    if (wantsMore && rules_.timeLimit != Duration::zero() && keyedFor_ >= rules_.timeLimit) trip(Fault::Timeout);
    const bool timeIsUp = remaining_ <= Duration::zero();
    switch (phase_) {
        case Phase::Idle: {
            const Duration soonest = cursor_ + times.switchOver + 2 * packetTime_;
            if (nextBurst(soonest, soonest + times.leadIn + packetTime_) != nullptr) beginKeying();
            break;
        }
        case Phase::SwitchingOver:
            if (nextBurst(cursor_ + packetTime_, cursor_ + joiningReach()) == nullptr)
                return enter(Phase::SwitchingBack, times.switchBack);
            if (timeIsUp) enter(Phase::LeadIn, times.leadIn);
            break;
        case Phase::LeadIn:
        case Phase::Sending:
            // The rest of an untimed burst is sent later. That of a timed one is then late, and is dropped.
            if (!mayKey()) enterTail({}, 0);
            break;
        case Phase::Tail:
            if (nextBurst(cursor_ - timingSlack, cursor_ + joiningReach()) != nullptr)
                return enter(Phase::LeadIn, cushion);
            if (timeIsUp && (hang_ <= Duration::zero() || !mayKey() || !accepting_))
                enter(Phase::SwitchingBack, times.switchBack);
            break;
        case Phase::SwitchingBack:
            if (timeIsUp) enter(Phase::Idle);
            break;
    }
}

void BurstMachine::trip(Fault fault, bool evenIfIdle) {
    const bool underWay = (phase_ != Phase::Idle && phase_ != Phase::SwitchingBack) || store_.front() != nullptr;
    if (underWay || evenIfIdle) latch_.trip(fault);
    acknowledge();
    if (underWay) report_({BurstEvent::Kind::Dropped, cursor_});
    for (const BurstStore::Burst* burst = nullptr; (burst = store_.front()) != nullptr; store_.dropFront()) {
        if (burst->start && !burst->begun) report_({BurstEvent::Kind::Late, *burst->start});
    }
    // Without a radio no more packets are asked for. After a stall or beside a rival, the key may be up already.
    if (fault == Fault::Outage) return enter(Phase::Idle);
    if (!isKeyed(phase_)) return;
    if (fault == Fault::Stall || fault == Fault::Rival) return enter(Phase::SwitchingBack, rules_.times.switchBack);
    if (phase_ != Phase::Tail) enterTail({}, 0);
}

void BurstMachine::setCause(Fault fault, bool stands) {
    latch_.setCause(fault, stands);
    if (stands) trip(fault);
}

void BurstMachine::fill(std::span<Sample> out, const Turn& turn) {
    std::ranges::fill(out, Sample{});
    packetTime_ = timeOf(out.size());
    const bool wasKeyed = isKeyed(phase_);
    // Play time steps back where keying empties the radio's queue.
    if (wasKeyed) keyedFor_ += std::max(turn.plays - turn_.plays, Duration::zero());
    turn_ = turn;
    if (turn.afterHole && phase_ == Phase::Sending) {
        report_({BurstEvent::Kind::Underflow, cursor_});
        holeAt_ = turn.now;
    }
    if (!wasKeyed || turn.afterHole || std::chrono::abs(turn.plays - cursor_) > 2ms) cursor_ = turn.plays;

    moveKey();
    for (std::size_t at = 0; wasKeyed && at < out.size() && (phase_ == Phase::LeadIn || phase_ == Phase::Sending);)
        at = phase_ == Phase::LeadIn ? awaitStart(out.size(), at) : send(out, at);
    cursor_ += packetTime_;
    remaining_ -= packetTime_;
    hang_ -= packetTime_;
}

// Further than the key could go up and down again.
Duration BurstMachine::joiningReach() const {
    const KeyingTimes& times = rules_.times;
    return std::max(closeTogether, times.tail + times.switchBack + times.switchOver + times.leadIn + 6 * packetTime_);
}

const BurstStore::Burst* BurstMachine::nextBurst(Duration soonest, Duration latest) {
    const BurstStore::Burst* burst = store_.front();
    for (; burst != nullptr && burst->start && *burst->start < soonest; burst = store_.front()) dropBurst();
    if (burst == nullptr || !mayKey() || burst->revision > rules_.revision || burst->start.value_or(latest) > latest)
        return nullptr;
    store_.coax(turn_.now);
    return burst->waiting != 0 || burst->end != End::Open ? burst : nullptr;
}

void BurstMachine::beginKeying() {
    const bool resumes = store_.front()->begun;
    chatters_ = turn_.now - unkeyedAt_ < closeTogether && !resumes;
    if (!chatters_ && !resumes) keyedFor_ = {};
    enter(Phase::SwitchingOver, rules_.times.switchOver);
}

void BurstMachine::enter(Phase phase, Duration length, std::size_t at) {
    if (isKeyed(phase_) && !isKeyed(phase)) unkeyedAt_ = turn_.now;
    phase_ = phase;
    remaining_ = length + timeOf(at);
    starvedFor_ = {};
    // An application takes this to mean that its receiver is back.
    if (phase == Phase::Idle) acknowledge();
}

void BurstMachine::enterTail(Duration hang, std::size_t at) {
    enter(Phase::Tail, rules_.times.tail, at);
    hang_ = (chatters_ ? closeTogether : hang) + timeOf(at);
}

std::size_t BurstMachine::awaitStart(std::size_t size, std::size_t at) {
    const Duration time = cursor_ + timeOf(at);
    const BurstStore::Burst* const burst = nextBurst(time - timingSlack, time + joiningReach());
    if (burst == nullptr) {
        enterTail(shortHang, at);
        return size;
    }
    const std::int64_t due = samplesIn(burst->start ? *burst->start - cursor_ : remaining_, rules_.rate);
    const std::size_t first = std::max(at, static_cast<std::size_t>(std::max<std::int64_t>(due, 0)));
    if (first >= size) return size;
    acknowledge();
    store_.begin();
    enter(Phase::Sending);
    return first;
}

std::size_t BurstMachine::send(std::span<Sample> out, std::size_t at) {
    // The writer's side may have dropped it.
    if (store_.front() == nullptr || !store_.front()->begun) {
        enter(Phase::LeadIn, cushion, at);
        return at;
    }
    const BurstStore::Taken taken = store_.take(out.subspan(at), turn_.now);
    at += taken.count;
    if (taken.end != End::Open) {
        if (taken.end == End::Asked) unacknowledgedEnd_ = cursor_ + timeOf(at);
        enter(Phase::LeadIn, {}, at);
        return at;
    }
    if (taken.count != 0) starvedFor_ = {};
    if (at == out.size()) return at;
    if (starvedFor_ == Duration::zero()) report_({BurstEvent::Kind::Underflow, cursor_ + timeOf(at)});
    starvedFor_ += timeOf(out.size() - at);
    if (starvedFor_ < longestStarvation) return out.size();
    store_.endBurst(End::Implied);
    // Unless the converter had more.
    if (store_.waiting() == 0) {
        store_.dropFront();
        enterTail({}, out.size());
    }
    return out.size();
}

void BurstMachine::acknowledge() {
    if (const auto end = std::exchange(unacknowledgedEnd_, std::nullopt)) report_({BurstEvent::Kind::Ended, *end});
}

void BurstMachine::dropBurst() {
    const auto start = store_.front()->start;
    report_({start ? BurstEvent::Kind::Late : BurstEvent::Kind::Dropped, start.value_or(cursor_)});
    store_.dropFront();
}

void BurstMachine::noteUnderrun() {
    const bool carriesSamples = phase_ == Phase::Sending || (phase_ == Phase::Tail && remaining_ > Duration::zero());
    // The radio also tells of a hole that this side has made, and has reported.
    if (carriesSamples && turn_.now - holeAt_ > 150ms) report_({BurstEvent::Kind::Underflow, cursor_});
}

void BurstMachine::follow(Revision revision, double streamRate, double hardwareRate) {
    // Samples made for another rate would go out at the wrong pitch.
    while (hardwareRate != store_.hardwareRate() && store_.front() != nullptr) dropBurst();
    store_.follow(revision, streamRate, hardwareRate);
}

void BurstMachine::write(const BurstStore::Write& piece, std::unique_ptr<RateConverter>& spare, Clock::time_point now) {
    if (accepting_ && admits(now)) store_.write(piece, spare, now, cursor_);
}

void BurstMachine::endCall(Duration length, bool ends, Clock::time_point now) {
    // An end that was refused still ends a burst that the fault has dropped.
    if (ends && fault() != Fault::None) store_.endBurst(End::Asked);
    noteLifted(latch_.noteWrite(length, ends, now));
}

void BurstMachine::finish() {
    accepting_ = false;
    store_.endBurst(End::Implied);
}

void BurstMachine::deactivate() {
    finish();
    while (store_.front() != nullptr) dropBurst();
    store_.reset();
    lift();
}

}  // namespace shortwave
