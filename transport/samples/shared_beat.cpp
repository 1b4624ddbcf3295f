#include "transport/samples/shared_beat.hpp"

#include <utility>

#include "transport/os/threads.hpp"

namespace shortwave {

SharedBeat::SharedBeat(EventLoop& loop) : loop_(loop), timer_(loop, [this] { standIn(); }) {}

void SharedBeat::start(Work work, Duration period, Duration grace) {
    if (period == period_ && grace == grace_) return;
    work_ = std::move(work);
    period_ = period;
    grace_ = grace;
    share();
}

void SharedBeat::stop() {
    start({}, {}, {});
}

void SharedBeat::admitGuests(bool admit) {
    if (std::exchange(admitted_, admit) == admit) return;
    const bool wasShared = shared_;
    share();
    if (wasShared) work(Enough(false));
}

void SharedBeat::share() {
    // With less grace, looking for the guest would wake the loop nearly as often as working does.
    shared_ = admitted_ && grace_ > period_ * 3 / 2;
    timer_.every(period_);
}

void SharedBeat::standIn() {
    const bool attended = attended_.exchange(false) && shared_ && Clock::now() < due_.load() + period_;
    timer_.every(attended ? grace_ : period_);
    if (!attended) work(Enough(false));
}

void SharedBeat::work(const Enough& enough) {
    if (!work_(enough)) return;
    const auto now = Clock::now();
    const auto next = due_.load() + period_;
    due_ = next > now && next < now + period_ ? next : now + period_;
}

std::optional<Clock::time_point> SharedBeat::nextTurn() {
    if (!shared_) return std::nullopt;
    attended_ = true;
    return due_.load();
}

bool SharedBeat::takeTurn(const Enough& enough) {
    const auto due = nextTurn();
    if (!due || Clock::now() < *due) return false;
    // A signal's handler might block, or exit, while the loop is waiting for us to leave.
    const SignalsBlocked blocked;
    return loop_.visit([&] {
        if (shared_) work(enough);
    });
}

}  // namespace shortwave
