#include "devices/transmit/transmitter.hpp"

#include <algorithm>

namespace shortwave {
namespace {

// Some applications end a transmission by no longer writing.
constexpr Duration longestStarvation = 100ms;
// After a longer stall of ours, the radio's own watchdog may have fired.
constexpr Duration longestStall = 900ms;

}  // namespace

bool movesRelays(const TransmitterDescription& transmitter, const Wanted& from, const Wanted& to) {
    const auto switches = [](const Wanted& wanted) {
        const TransmitterState& state = wanted.tuning.transmitter;
        const Settings& settings = wanted.settings;
        // Those lines may be driving the low-pass filters.
        const unsigned lines = settings.filter == manualFilter ? wanted.outputLines : 0;
        return std::tuple(state.tuned, state.antenna, state.hardwareRate, settings.pa, settings.keyer != Keyer::Off,
                          settings.filter, settings.rev24PaBoard, lines, wanted.tuning.mainAntenna,
                          wanted.tunedSpan(Input::Dac).has_value());
    };
    const double before = from.tuning.transmitter.frequency;
    const double after = to.tuning.transmitter.frequency;
    // Some gateware chooses the filter by the corrected frequency.
    const auto [lowest, highest] = std::minmax({before, after, from.corrected(before), to.corrected(after)});
    const bool retuned = before != after || from.settings.ppm != to.settings.ppm;
    const bool crossesEdge =
        std::any_of(transmitter.filterEdges.begin(), transmitter.filterEdges.end(),
                    [low = lowest, high = highest](double edge) { return edge >= low - 1 && edge <= high + 1; });
    // A leap is another band to an amplifier or a tuner, whatever the radio's own filters are.
    constexpr double withinBand = 0.01;
    return switches(from) != switches(to) || (retuned && crossesEdge) || std::abs(after - before) > withinBand * before;
}

void Transmitter::follow(const Wanted& wanted) {
    wantedQueue_ = wanted.transmit;
    inForce_ = wanted.tuning.transmitter;
    keyerWanted_ = wanted.settings.keyer != Keyer::Off;
    hasKeyed_ = hasKeyed_ || (keyerChosen() && wanted.needsRadio());
    timeout_ = fromSeconds(wanted.settings.txTimeoutSeconds);
    if (wantedQueue_) wantedQueue_->setLinkUp(linkUp_);
}

bool Transmitter::keyed() const {
    return inForce_.tuned && (phase_ == Phase::LeadIn || phase_ == Phase::Sending || phase_ == Phase::Tail);
}

void Transmitter::linkRestored() {
    linkUp_ = true;
    if (wantedQueue_) wantedQueue_->setLinkUp(true);
}

void Transmitter::latchOff() {
    latchInto(Phase::Idle, {});
}

void Transmitter::latchInto(Phase phase, Duration length) {
    if (!idle()) report(BurstEvent::Kind::Latched, lastPlayTime_);
    if (wantedQueue_) wantedQueue_->latch();
    burstEnd_.reset();
    enter(phase, length);
}

void Transmitter::linkLost() {
    linkUp_ = false;
    if (wantedQueue_) wantedQueue_->setLinkUp(false);
    latchOff();
}

void Transmitter::report(BurstEvent::Kind kind, Duration time) {
    if (queue_) queue_->report({kind, time});
}

void Transmitter::enter(Phase phase, Duration length) {
    phase_ = phase;
    remaining_ = length;
    starvedFor_ = {};
    hasKeyed_ = hasKeyed_ || keyed();
    if (phase != Phase::Idle) return;
    if (const auto end = std::exchange(burstEnd_, std::nullopt)) report(BurstEvent::Kind::Ended, *end);
    // A burst that was only interrupted goes on counting towards the time limit.
    if (!queue_ || !queue_->burstIsOpen()) keyedFor_ = {};
    if (queue_) queue_->setKeyed(false);
    queue_.reset();
}

bool Transmitter::mustInterrupt() const {
    return suspended_ || queue_ != wantedQueue_;
}

void Transmitter::fill(std::span<Sample> out, Duration playTime, bool afterHole) {
    std::fill(out.begin(), out.end(), Sample{});
    const Duration packetTime = durationOf(static_cast<std::int64_t>(out.size()), inForce_.hardwareRate);
    const Duration sinceLast = playTime - std::exchange(lastPlayTime_, playTime);
    if (keyed() && sinceLast > longestStall + packetTime) {
        log::warning("transmission stopped: this program stalled for {:.1f} s", toSeconds(sinceLast));
        return latchInto(Phase::SwitchingBack, times_.relays);
    }
    if (phase_ == Phase::Sending && afterHole) report(BurstEvent::Kind::Underflow, playTime - sinceLast + packetTime);
    // Play time steps back where keying empties the radio's queue.
    if (keyed()) keyedFor_ += std::max(sinceLast, Duration::zero());

    const bool timeIsUp = remaining_ <= Duration::zero();
    if ((phase_ == Phase::SwitchingOver && mustInterrupt()) || (phase_ == Phase::Tail && timeIsUp)) {
        enter(Phase::SwitchingBack, times_.relays);
    } else if (phase_ == Phase::SwitchingOver && timeIsUp) {
        enter(Phase::LeadIn, times_.leadIn);
    } else if ((phase_ == Phase::LeadIn || phase_ == Phase::Sending) && mustInterrupt()) {
        enter(Phase::Tail, times_.tail);
    } else if (phase_ == Phase::SwitchingBack && timeIsUp) {
        enter(Phase::Idle);
    } else if (phase_ == Phase::Idle) {
        considerStarting(playTime, packetTime);
    } else if (phase_ == Phase::LeadIn) {
        leadIn(out, playTime);
    } else if (phase_ == Phase::Sending) {
        send(out, playTime);
    }
    remaining_ -= packetTime;
}

void Transmitter::considerStarting(Duration playTime, Duration packetTime) {
    if (suspended_ || !wantedQueue_) return;
    const auto burst = wantedQueue_->front();
    if (!burst) return;
    if (burst->start) {
        const Duration earliest = playTime + times_.relays + 2 * packetTime;
        if (*burst->start > earliest + times_.leadIn + packetTime) return;
        if (*burst->start < earliest) {
            wantedQueue_->dropBurst();
            return wantedQueue_->report({BurstEvent::Kind::Late, *burst->start});
        }
    }
    if (!inForce_.tuned && untunedWarning_.first()) {
        log::warning("not transmitting, and discarding the samples: set a transmit frequency within the radio's range");
    }
    queue_ = wantedQueue_;
    queue_->setKeyed(true);
    enter(Phase::SwitchingOver, times_.relays);
}

void Transmitter::leadIn(std::span<Sample> out, Duration playTime) {
    const auto burst = queue_->front();
    if (!burst) return enter(Phase::Tail, times_.tail);
    if (!burst->start && remaining_ > Duration::zero()) return;
    const Duration start = burst->start.value_or(playTime);
    const std::int64_t silence = samplesIn(start - playTime, inForce_.hardwareRate);
    if (silence >= std::ssize(out)) return;
    // The play times of two packets jitter by a sample or two, which is not lateness.
    if (playTime - start > 500us) {
        queue_->dropBurst();
        report(BurstEvent::Kind::Late, start);
        return enter(Phase::Tail, times_.tail);
    }
    enter(Phase::Sending);
    send(out.subspan(static_cast<std::size_t>(std::max<std::int64_t>(silence, 0))), start);
}

void Transmitter::send(std::span<Sample> out, Duration playTime) {
    const auto timeOf = [&](std::size_t count) {
        return durationOf(static_cast<std::int64_t>(count), inForce_.hardwareRate);
    };
    if (timeout_ != Duration::zero() && keyedFor_ >= timeout_) {
        log::error("transmission stopped after tx_timeout_s={}; end the burst or deactivate the stream to send again",
                   toSeconds(timeout_));
        return latchInto(Phase::Tail, times_.tail);
    }

    const BurstQueue::Taken taken = queue_->take(out);
    if (!inForce_.tuned) std::fill(out.begin(), out.end(), Sample{});
    // The tail counts from the end of this packet.
    const Duration tail = times_.tail + timeOf(out.size());
    if (taken.endedBurst) {
        burstEnd_ = playTime + timeOf(taken.count);
        return enter(Phase::Tail, tail);
    }
    if (taken.count != 0) starvedFor_ = {};
    if (taken.count == out.size()) return;
    if (starvedFor_ == Duration::zero()) report(BurstEvent::Kind::Underflow, playTime + timeOf(taken.count));
    starvedFor_ += timeOf(out.size() - taken.count);
    if (starvedFor_ >= longestStarvation && queue_->closeStarvedBurst()) enter(Phase::Tail, tail);
}

void fillSpeaker(const Wanted& wanted, std::span<Sample> out) {
    const std::size_t count = wanted.speaker ? wanted.speaker->take(out).count : 0;
    std::fill(out.begin() + static_cast<std::ptrdiff_t>(count), out.end(), Sample{});
}

}  // namespace shortwave
