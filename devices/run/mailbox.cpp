#include "devices/run/mailbox.hpp"

#include "transport/base/errors.hpp"

namespace shortwave {

void Mailbox::summon() {
    if (!hasMail_.exchange(true)) loop_.wake();
}

void Mailbox::post(const Wanted& wanted) {
    const std::scoped_lock lock(mutex_);
    pending_ = wanted;
    summon();
}

bool Mailbox::await(Revision revision) {
    // Longer than the slowest start, which loads an FPGA.
    constexpr Duration longestAwait = 30s;
    std::unique_lock lock(mutex_);
    progress_.wait_for(lock, longestAwait,
                       [&] { return concluded_ >= revision || finished_ || outcome_ == Outcome::Away; });
    return concluded_ < revision || outcome_ != Outcome::Failed;
}

std::optional<Radio::Correction> Mailbox::takeCorrection() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(correction_, std::nullopt);
}

void Mailbox::call(const std::function<void()>& work) {
    if (!birthplace_.isHere()) throw Refused("this device was opened before a fork, and only the parent can use it");
    Call call{work, {}};
    std::unique_lock lock(mutex_);
    progress_.wait(lock, [&] { return call_ == nullptr; });
    call_ = &call;
    summon();
    progress_.wait(lock, [&] { return call.done || finished_; });
    call_ = nullptr;
    progress_.notify_all();
    if (!call.done) throw Unreachable("the device is closed");
    if (call.failure) std::rethrow_exception(call.failure);
}

void Mailbox::askToClose() {
    closing_ = true;
    loop_.wake();
}

std::optional<Wanted> Mailbox::collect() {
    std::unique_lock lock(mutex_);
    hasMail_ = false;
    if (Call* const call = call_; call != nullptr && !call->done) {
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
    return std::exchange(pending_, std::nullopt);
}

void Mailbox::conclude(Revision revision, Outcome outcome) {
    const std::scoped_lock lock(mutex_);
    // A failure after the radio had reached this revision is no failure of the call that asked for it.
    outcome_ = std::exchange(concluded_, revision) == revision && outcome == Outcome::Failed ? Outcome::Done : outcome;
    progress_.notify_all();
}

void Mailbox::correct(Radio::Correction correction) {
    const std::scoped_lock lock(mutex_);
    correction_ = std::move(correction);
}

void Mailbox::finish() {
    const std::scoped_lock lock(mutex_);
    finished_ = true;
    progress_.notify_all();
}

}  // namespace shortwave
