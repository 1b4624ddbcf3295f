#pragma once

#include "devices/radio_clock.hpp"

namespace shortwave {

// Decides when packets go to a radio that takes them at its own clock's rate and says nothing of its queue.
class Pacer {
public:
    // `lead` is how much to keep waiting in the radio.
    void restart(Duration packetTime, Duration lead);
    // The radio has sent samples up to this time of its own. Without these calls the host's clock stands in.
    void observe(Duration radioTime, Clock::time_point host);

    // Calls send(wait) for each packet now due; `wait` is how long it will lie in the radio's queue. It returns false
    // if it had nothing to send.
    template <typename Send>
    void sendDue(Clock::time_point host, const Send& send) {
        const Duration now = begin(host);
        for (std::size_t sent = 0; sent < mostAtOnce_ && queuedUntil_ - now < lead_; ++sent) {
            if (!send(queuedUntil_ - now)) return;
            queuedUntil_ += packetTime_;
        }
    }

private:
    Duration begin(Clock::time_point host);

    Duration packetTime_{1};
    Duration lead_{};
    std::size_t mostAtOnce_ = 0;

    Duration queuedUntil_{};

    RadioClock radio_;
    std::optional<Clock::time_point> firstObserved_;
    Clock::time_point lastObserved_;
    Duration baseline_{};
    // How far the radio's clock has run ahead of the host's.
    Duration drift_{};
};

}  // namespace shortwave
