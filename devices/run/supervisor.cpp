#include "devices/run/supervisor.hpp"

#include "devices/run/exit_guard.hpp"

namespace shortwave {
namespace {

constexpr Duration runningTick = 100ms;
constexpr Duration idleTick = 500ms;
constexpr Duration retryPause = 100ms;
// Asking a radio whether it is free can itself disturb the host that has it.
constexpr Duration retryPauseWhenRefused = 1500ms;
// For a change to pass through a radio's queue, and its relays to settle.
constexpr Duration keyerSettling = 80ms;
constexpr Duration startingPatience = 1500ms;
// Longer than the slowest start, which loads an FPGA.
constexpr Duration longestAwait = 30s;

}  // namespace

Supervisor::Supervisor(const Protocol& protocol, const Found& found, const OpenOptions& options)
    : context_(found, options), session_(protocol.open(context_)), claim_(context_.found) {
    if (!description().has(Feature::UtcTime)) context_.clock.set({});
    thread_ = std::thread([this] { run(); });
    shutDownAtExit(*this);
}

Supervisor::~Supervisor() {
    forgetAtExit(*this);
    shutDown();
}

void Supervisor::shutDown() {
    std::call_once(joined_, [this] {
        closing_ = true;
        context_.loop.wake();
        thread_.join();
    });
}

void Supervisor::apply(const Wanted& wanted) {
    const std::scoped_lock lock(mutex_);
    pending_ = wanted;
    if (!summoned_.exchange(true)) context_.loop.wake();
}

bool Supervisor::await(Revision revision) {
    std::unique_lock lock(mutex_);
    progress_.wait_for(lock, longestAwait, [&] { return concluded_ >= revision || finished_ || recovering_; });
    return concluded_ < revision || succeeded_;
}

std::optional<Radio::Correction> Supervisor::takeCorrection() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(correction_, std::nullopt);
}

void Supervisor::run() {
    while (!closing_) {
        guarded([this] { step(); });
        guarded([this] { wait(); });
    }
    guarded([this] {
        if (state_ == State::Running) stop();
    });
    guarded([this] {
        if (owesUnkey_) session_->stop();
    });
    guarded([this] { session_->leave(); });
    const std::scoped_lock lock(mutex_);
    finished_ = true;
    progress_.notify_all();
}

void Supervisor::guarded(const std::function<void()>& work) {
    try {
        try {
            work();
        } catch (const Taken& taken) {
            handleRefusal(taken, true);
        } catch (const Refused& refusal) {
            handleRefusal(refusal, false);
        } catch (const std::exception& failure) {
            handleSilence(failure.what());
        }
    } catch (...) {
        // Handling the failure failed too, as when memory runs out. The next step tries again.
        std::this_thread::sleep_for(retryPause);
    }
}

void Supervisor::step() {
    takeWanted();
    serveCall();
    if (!context_.wanted.needsRadio()) {
        rest();
    } else if (state_ != State::Running) {
        bringUp();
    } else if (std::exchange(context_.restartRequested_, false) || (changed_ && session_->needsRestart())) {
        stop();
        start();
    } else if (changed_) {
        update();
    }

    if (std::exchange(interlocked_, false) && state_ == State::Running) {
        if (context_.transmitter.keyerChosen()) context_.loop.runFor(keyerSettling);
        context_.transmitter.resume();
    }
    if (state_ == State::Idle || state_ == State::Refused) payDebts();

    const bool tickIsDue = Clock::now() >= nextTick_;
    if (tickIsDue) nextTick_ = Clock::now() + (state_ == State::Running ? runningTick : idleTick);
    const bool mustTick = std::exchange(context_.tickRequested_, false) || tickIsDue;
    // Between attempts to start, the link is closed. A tick would fail on that, and hide why the attempts do.
    if (mustTick && state_ != State::Starting) session_->tick();
    if (!tickIsDue || state_ != State::Running) return;
    // Counted in ticks and not by the clock, so that a stall of this machine is not taken for the radio's.
    if (context_.silence_ >= session_->longestSilence()) throw Unreachable("it has fallen silent");
    context_.silence_ += runningTick;
}

void Supervisor::wait() {
    const bool trying = state_ == State::Starting || state_ == State::Away;
    const auto until = trying ? std::min(nextTick_, nextAttempt_) : nextTick_;
    context_.loop.runUntil(
        [this] {
            const bool restart = context_.restartRequested_ && state_ == State::Running;
            return summoned_ || closing_ || context_.tickRequested_ || restart;
        },
        until - Clock::now());
}

void Supervisor::takeWanted() {
    std::unique_lock lock(mutex_);
    summoned_ = false;
    if (!pending_) return;
    Wanted next = std::move(*pending_);
    pending_.reset();
    lock.unlock();
    const auto& transmitter = description().transmitter;
    interlocked_ = state_ == State::Running && transmitter && movesRelays(*transmitter, context_.wanted, next);
    try {
        if (interlocked_) unkey();
    } catch (const std::runtime_error& failure) {
        handleSilence(failure.what());
    }
    context_.wanted = std::move(next);
    context_.transmitter.follow(context_.wanted);
    changed_ = true;
    if (state_ == State::Refused) state_ = State::Idle;
}

void Supervisor::rest() {
    if (std::exchange(state_, State::Idle) == State::Running) stop();
    claim_.update(context_.found, false);
    accepted_.reset();
    conclude(true);
}

// No stream needs the radio, but it may have been left keyed, or its link may be wanted for its own sake.
void Supervisor::payDebts() {
    const bool mustReturn =
        owesUnkey_ || (state_ == State::Idle && session_->staysConnected() && !context_.readings.connected());
    if (!mustReturn || Clock::now() < nextAttempt_) return;
    try {
        session_->connect(Session::Occasion::Recovery);
        if (owesUnkey_) session_->stop();
        if (!context_.readings.connected()) log::info("{} is back", context_.found.label());
        context_.readings.setSilentSince(std::nullopt);
        owesUnkey_ = false;
    } catch (const std::runtime_error& failure) {
        log::debug("{}: {}", context_.found.label(), failure.what());
        session_->abandon();
        nextAttempt_ = Clock::now() + retryPauseWhenRefused;
    }
}

void Supervisor::bringUp() {
    if (state_ == State::Idle) {
        state_ = State::Starting;
        startingSince_ = nextAttempt_ = Clock::now();
    }
    if (state_ == State::Refused || Clock::now() < nextAttempt_) return;
    session_->connect(state_ == State::Away ? Session::Occasion::Recovery : Session::Occasion::Start);
    start();
}

void Supervisor::start() {
    // From here on a search must spare this radio.
    claim_.update(context_.found, true);
    context_.settleAfter(-1h);
    context_.transmitter.suspend();
    session_->start();
    context_.transmitter.linkRestored();
    if (!context_.readings.connected() && everRan_) log::info("{} is back", context_.found.label());
    context_.readings.setSilentSince(std::nullopt);
    context_.heard();
    context_.restartRequested_ = false;
    interlocked_ = context_.transmitter.keyerChosen();
    if (!interlocked_) context_.transmitter.resume();
    state_ = State::Running;
    everRan_ = true;
    owesUnkey_ = false;
    refusalWhileAway_ = {};
    nextTick_ = Clock::now() + runningTick;
    acceptWanted();
}

void Supervisor::unkey() {
    Transmitter& transmitter = context_.transmitter;
    const bool keyerWasArmed = transmitter.keyerArmed();
    transmitter.suspend();
    if (keyerWasArmed) context_.loop.runFor(keyerSettling);
    const auto deadline = Clock::now() + 1s;
    while (!transmitter.idle() && Clock::now() < deadline) {
        context_.loop.runUntil([&] { return transmitter.idle() || context_.tickRequested_; }, deadline - Clock::now());
        if (std::exchange(context_.tickRequested_, false)) session_->tick();
    }
    if (!transmitter.idle()) transmitter.latchOff();
}

void Supervisor::stop() {
    owesUnkey_ = context_.transmitter.hasKeyed();
    unkey();
    session_->stop();
    owesUnkey_ = false;
}

void Supervisor::update() {
    try {
        session_->update();
    } catch (const Refused& refusal) {
        // The radio runs on as it was.
        if (!rollBack(refusal)) throw;
        session_->update();
    }
    acceptWanted();
}

bool Supervisor::rollBack(const std::exception& refusal) {
    Wanted& wanted = context_.wanted;
    if (!accepted_ || accepted_->routes != wanted.routes || accepted_->tuning == wanted.tuning) return false;
    log::error("{}", refusal.what());
    const bool transmitterMoved = wanted.tuning.transmitter.frequency != accepted_->tuning.transmitter.frequency;
    // The old frequency is no longer one that the application means to transmit on.
    if (transmitterMoved) accepted_->tuning.transmitter.tuned = false;
    wanted.tuning = accepted_->tuning;
    context_.transmitter.follow(wanted);
    const std::scoped_lock lock(mutex_);
    correction_ = {wanted.revision, wanted.tuning};
    return true;
}

void Supervisor::acceptWanted() {
    changed_ = false;
    accepted_ = context_.wanted;
    if (const auto adopted = std::exchange(context_.adoptedRate, std::nullopt)) {
        Tuning tuning = context_.wanted.tuning;
        for (ReceiverState& receiver : tuning.receivers) {
            if (receiver.streamRate == receiver.hardwareRate) receiver.streamRate = *adopted;
        }
        const std::scoped_lock lock(mutex_);
        if (tuning != context_.wanted.tuning) correction_ = {context_.wanted.revision, tuning};
    }
    conclude(true);
}

void Supervisor::conclude(bool success) {
    const std::scoped_lock lock(mutex_);
    recovering_ = state_ == State::Away;
    if (concluded_ != context_.wanted.revision) succeeded_ = success;
    concluded_ = context_.wanted.revision;
    progress_.notify_all();
}

void Supervisor::giveUpSession() {
    owesUnkey_ = owesUnkey_ || (state_ == State::Running && context_.transmitter.hasKeyed());
    context_.transmitter.linkLost();
    session_->abandon();
    claim_.update(context_.found, false);
}

void Supervisor::handleSilence(const std::string& cause) {
    giveUpSession();
    nextAttempt_ = Clock::now() + retryPause;
    if (state_ == State::Starting && Clock::now() - startingSince_ < startingPatience) return;

    const bool wasConnected = context_.readings.connected();
    if (wasConnected) context_.readings.setSilentSince(Clock::now() - context_.silence_);
    if (state_ == State::Starting && !everRan_) {
        log::error("cannot start {}: {}", context_.found.label(), cause);
        state_ = State::Refused;
        return conclude(false);
    }
    if (wasConnected) log::warning("lost {}: {}", context_.found.label(), cause);
    if (state_ != State::Idle) state_ = State::Away;
    conclude(true);
}

void Supervisor::handleRefusal(const std::exception& refusal, bool taken) {
    giveUpSession();
    // Its new host has set it up afresh.
    if (taken) owesUnkey_ = false;
    if (!taken && rollBack(refusal)) {
        if (state_ == State::Running) state_ = State::Starting;
        startingSince_ = nextAttempt_ = Clock::now();
    } else if (state_ == State::Away) {
        if (refusalWhileAway_.first()) log::warning("waiting: {}", refusal.what());
        nextAttempt_ = Clock::now() + retryPauseWhenRefused;
    } else {
        log::error("{}", refusal.what());
        state_ = State::Refused;
        conclude(false);
    }
}

void Supervisor::callOnThread(std::function<void()> work) {
    Call call{std::move(work), {}};
    std::unique_lock lock(mutex_);
    progress_.wait(lock, [&] { return call_ == nullptr; });
    call_ = &call;
    summoned_ = true;
    context_.loop.wake();
    progress_.wait(lock, [&] { return call.done || finished_; });
    call_ = nullptr;
    progress_.notify_all();
    if (!call.done) throw Unreachable("the device is closed");
    if (call.failure) std::rethrow_exception(call.failure);
}

void Supervisor::serveCall() {
    std::unique_lock lock(mutex_);
    Call* const call = call_;
    if (call == nullptr || call->done) return;
    lock.unlock();
    try {
        call->work();
    } catch (...) {
        call->failure = std::current_exception();
    }
    lock.lock();
    call->done = true;
    progress_.notify_all();
}

void Supervisor::writeI2c(unsigned device, ByteView bytes) {
    callOnThread([&] { session_->writeI2c(device, bytes); });
}

Bytes Supervisor::readI2c(unsigned device, std::size_t count) {
    Bytes bytes;
    callOnThread([&] { bytes = session_->readI2c(device, count); });
    return bytes;
}

void Supervisor::writeUart(const std::string& line, ByteView bytes) {
    callOnThread([&] { session_->writeUart(line, bytes); });
}

Bytes Supervisor::readUart(const std::string& line) {
    Bytes bytes;
    // The radio's thread is busy looking for it, and the caller has a time-out to keep.
    if (context_.readings.connected()) callOnThread([&] { bytes = session_->readUart(line); });
    return bytes;
}

}  // namespace shortwave
