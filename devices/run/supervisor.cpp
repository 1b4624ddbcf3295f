#include "devices/run/supervisor.hpp"

#include <thread>

#include "devices/transmit/limits.hpp"

namespace shortwave {
namespace {

constexpr Duration runningTick = 100ms;
constexpr Duration idleTick = 500ms;

}  // namespace

void Supervisor::run() {
    for (std::optional<Event> event; life_.state() != State::Closed;) try {
            if (!event) event = attempt([this] { return nextEvent(); });
            if (!event) continue;
            const auto step =
                life_.handle(*std::exchange(event, std::nullopt),
                             {Clock::now(), context_.transmitter.mayBeKeyed(), session_.staysConnected()});
            if (next_ && !life_.unkeying()) {
                context_.wanted = *std::exchange(next_, std::nullopt);
                context_.transmitter.follow(context_.wanted);
            }
            event = attempt([&] { return perform(step.action); });
            announce(step.verdict);
        } catch (...) {
            // Handling a failure failed too, as when memory runs out.
            std::this_thread::sleep_for(runningTick);
        }
    mailbox_.finish();
}

std::optional<Lifecycle::Event> Supervisor::attempt(const std::function<std::optional<Event>()>& work) {
    try {
        return work();
    } catch (const Taken& taken) {
        failure_ = {taken.what(), true};
        return Event::Refused;
    } catch (const Refused& refusal) {
        failure_ = {refusal.what()};
        return rollBack() ? Event::Corrected : Event::Refused;
    } catch (const std::exception& failure) {
        // That is better evidence than silence.
        failure_ = {context_.found.subnetProblem().value_or(failure.what())};
        return Event::Silent;
    }
}

std::optional<Lifecycle::Event> Supervisor::sessionsEvent() const {
    if (life_.unkeying() && context_.transmitter.isOff()) return Event::Unkeyed;
    if (life_.state() == State::Running && context_.restartRequested_) return Event::RestartAsked;
    return std::nullopt;
}

std::optional<Lifecycle::Event> Supervisor::nextEvent() {
    wait();
    if (const auto event = tick()) return event;
    if (!life_.unkeying() && mailbox_.hasMail()) {
        context_.beat.admitGuests(false);
        next_ = mailbox_.collect();
        if (next_) return classify(*next_);
        if (mailbox_.closing()) return Event::Close;
    }
    if (const auto event = sessionsEvent()) return event;
    if (!life_.due() || Clock::now() < *life_.due()) return std::nullopt;
    if (life_.unkeying()) failure_ = {"it has not been heard since it was unkeyed"};
    return Event::Due;
}

Lifecycle::Event Supervisor::classify(const Wanted& next) const {
    if (!next.needsRadio()) return Event::Unneeded;
    const auto& transmitter = session_.description().transmitter;
    return transmitter && movesRelays(*transmitter, context_.wanted, next) ? Event::NeededWithRelays : Event::Needed;
}

bool Supervisor::canLeaveBeatToReaders() const {
    // The packets that carry a change, or repeat it, go out on the beat too.
    constexpr Duration changing = 250ms;
    const Wanted& wanted = context_.wanted;
    const bool maySend =
        wanted.transmit || wanted.speaker || wanted.settings.keyer != Keyer::Off || context_.transmitter.mayBeKeyed();
    return life_.state() == State::Running && !maySend && Clock::now() > changedAt_ + changing;
}

void Supervisor::wait() {
    context_.beat.admitGuests(canLeaveBeatToReaders());
    const auto until = std::min(nextTick_, life_.due().value_or(nextTick_));
    context_.loop.runUntil(
        [this] { return (mailbox_.hasMail() && !life_.unkeying()) || context_.tickRequested_ || sessionsEvent(); },
        until - Clock::now());
}

std::optional<Lifecycle::Event> Supervisor::tick() {
    const bool due = Clock::now() >= nextTick_;
    if (due) nextTick_ = Clock::now() + (sessionRuns() ? runningTick : idleTick);
    const bool asked = std::exchange(context_.tickRequested_, false);
    // In the other states the link is closed.
    if ((asked || due) && (sessionRuns() || life_.state() == State::Idle)) session_.tick();
    if (!due || !sessionRuns()) return std::nullopt;
    // Counted in ticks and not by the clock, so that a stall of this machine is not taken for the radio's.
    if (std::exchange(context_.silence_, context_.silence_ + runningTick) <
        session_.longestSilence() + context_.found.roundTrip)
        return std::nullopt;
    failure_ = {"it has fallen silent"};
    return Event::Silent;
}

std::optional<Lifecycle::Event> Supervisor::perform(Lifecycle::Action action) {
    using enum Lifecycle::Action;
    context_.beat.admitGuests(false);
    switch (action) {
        case Start:
        case Recover:
            session_.connect(action == Start ? Occasion::Start : Occasion::Recovery);
            start();
            return Event::Done;
        case Restart:
            session_.stop();
            start();
            return Event::Done;
        case Update:
            if (session_.needsRestart()) return Event::RestartAsked;
            session_.update();
            return Event::Done;
        case Stop: stop(); return Event::Done;
        case Reconnect:
            session_.connect(Occasion::Recovery);
            if (context_.transmitter.mayBeKeyed()) stop();
            context_.transmitter.linkRestored();
            noteBack();
            return Event::Done;
        case Unkey: context_.transmitter.hold(); break;
        case Abandon: abandon(); break;
        case Leave:
            if (context_.transmitter.mayBeKeyed()) session_.stop();
            session_.leave();
            break;
        case None: break;
    }
    return std::nullopt;
}

void Supervisor::start() {
    // From here on a search must spare this radio.
    claim_.update(context_.found, true);
    // However wrong a radio's own clock is, all its samples are from after the start.
    context_.currency_ = {context_.wanted.revision, Duration::min()};
    context_.transmitter.hold();
    context_.restartRequested_ = false;
    session_.start();
    context_.transmitter.linkRestored();
    noteBack();
    context_.heard();
    refusalWhileAway_ = {};
    nextTick_ = Clock::now() + runningTick;
}

void Supervisor::stop() {
    session_.stop();
    context_.transmitter.noteStopped();
    claim_.update(context_.found, false);
}

void Supervisor::abandon() {
    context_.transmitter.linkLost();
    session_.abandon();
    // Its new host has set it up afresh.
    if (failure_.taken) context_.transmitter.noteStopped();
    claim_.update(context_.found, false);
}

void Supervisor::noteBack() {
    if (!context_.readings.connected()) log::info("{} is back", context_.found.label());
    context_.readings.setSilentSince(std::nullopt);
}

bool Supervisor::rollBack() {
    Wanted& wanted = context_.wanted;
    if (!accepted_ || accepted_->routes != wanted.routes || accepted_->tuning == wanted.tuning) return false;
    log::error("{}", failure_.cause);
    const bool transmitterMoved = wanted.tuning.transmitter.frequency != accepted_->tuning.transmitter.frequency;
    // The old frequency is no longer one that the application means to transmit on.
    if (transmitterMoved) accepted_->tuning.transmitter.tuned = false;
    wanted.tuning = accepted_->tuning;
    context_.transmitter.follow(wanted);
    mailbox_.correct({wanted.revision, wanted.tuning});
    return true;
}

void Supervisor::accept() {
    accepted_ = context_.wanted;
    context_.transmitter.release();
    const auto adopted = std::exchange(context_.adoptedRate, std::nullopt);
    if (!adopted) return;
    Tuning tuning = context_.wanted.tuning;
    for (ReceiverState& receiver : tuning.receivers) {
        if (receiver.streamRate == receiver.hardwareRate) receiver.streamRate = *adopted;
    }
    if (tuning != context_.wanted.tuning) mailbox_.correct({context_.wanted.revision, tuning});
}

void Supervisor::announce(Lifecycle::Verdict verdict) {
    using enum Lifecycle::Verdict;
    Readings& readings = context_.readings;
    if (verdict == None) return;
    changedAt_ = Clock::now();
    if (verdict == Running) accept();
    if (!context_.wanted.needsRadio()) accepted_.reset();
    if (verdict == Waiting && refusalWhileAway_.first()) log::warning("waiting: {}", failure_.cause);
    if (verdict == Failed) log::error("cannot start {}: {}", context_.found.label(), failure_.cause);
    if (verdict == Lost && readings.connected()) {
        log::warning("lost {}: {}", context_.found.label(), failure_.cause);
        readings.setSilentSince(Clock::now() - context_.silence_);
    }
    const auto otherwise = life_.state() == State::Away ? Mailbox::Outcome::Away : Mailbox::Outcome::Done;
    mailbox_.conclude(context_.wanted.revision, verdict == Failed ? Mailbox::Outcome::Failed : otherwise);
}

}  // namespace shortwave
