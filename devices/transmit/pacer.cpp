#include "devices/transmit/pacer.hpp"

#include <algorithm>

namespace shortwave {

void Pacer::restart(Duration packetTime) {
    packetTime_ = packetTime;
    // Refill gently: enough for a caller that comes every 4 ms, and as much again.
    mostAtOnce_ = static_cast<std::size_t>(8ms / packetTime) + 1;
    queuedUntil_ = Duration::min();
    firstObserved_.reset();
    drift_ = {};
}

void Pacer::observe(Duration radioTime, Clock::time_point host) {
    // The first packets may be late; the promptest of this stretch is the reference.
    constexpr Duration settling = 1s;
    if (!firstObserved_) {
        firstObserved_ = host;
        radio_.set(radioTime, host);
    }
    radio_.observe(radioTime, host);
    // No crystal is 1000 ppm off, so a radio that sends at a wrong rate cannot make us flood it.
    const Duration mostSlew = (host - std::exchange(lastObserved_, host)) / 1000;
    if (host - *firstObserved_ < settling) {
        baseline_ = radio_.offset();
    } else {
        drift_ += std::clamp(radio_.offset() - baseline_ - drift_, -mostSlew, mostSlew);
    }
}

Duration Pacer::queuedAt(Clock::time_point host) {
    const Duration now = host.time_since_epoch() + drift_;
    // A queue that ran dry owes nothing for the time that it was empty.
    queuedUntil_ = std::max(queuedUntil_, now);
    return queuedUntil_ - now;
}

}  // namespace shortwave
