#pragma once

#include <optional>
#include <utility>

#include "transport/samples/sample_clock.hpp"

namespace shortwave {

struct PacketTurn {
    // When the radio will come to this packet, by the host's clock.
    Clock::time_point plays;
    // The radio's queue is empty, or may have been when the last packet reached it.
    bool afterHole = false;
};

// Decides when packets go to a radio that takes them at its own clock's rate and says nothing of its queue.
class Pacer {
public:
    void restart(Duration packetTime);
    // How much to keep waiting in the radio.
    void setLead(Duration lead) { lead_ = lead; }
    // For a radio that queues nothing at present: what a stall or a start has left unsent is not made up for.
    void forgive(Clock::time_point host) {
        queuedUntil_ = std::max(queuedUntil_, host.time_since_epoch() + drift_ + lead_ - 8ms);
    }
    // The radio has sent samples up to this time of its own. Without these calls the host's clock stands in.
    void observe(Duration radioTime, Clock::time_point host);

    // Calls send(turn) for each packet now due. It returns false if it had nothing to send.
    template <typename Send, typename ReadClock = Clock::time_point (*)()>
    void sendDue(const Send& send, const ReadClock& readClock = &Clock::now) {
        Clock::time_point host = readClock();
        for (std::size_t sent = 0; sent < mostAtOnce_; ++sent) {
            const Duration wait = queuedAt(host);
            if (wait >= lead_) return;
            const bool empty = wait == Duration::zero();
            const PacketTurn turn{host + wait, std::exchange(sentLate_, false) || empty};
            if (!send(turn)) return;
            queuedUntil_ += packetTime_;
            // The host can stall between any two packets, or between reading the clock and sending.
            host = readClock();
            sentLate_ = !empty && host > turn.plays;
        }
    }

private:
    Duration queuedAt(Clock::time_point host);

    Duration packetTime_{1};
    Duration lead_{};
    std::size_t mostAtOnce_ = 0;

    Duration queuedUntil_{};
    bool sentLate_ = false;

    SampleClock radio_;
    std::optional<Clock::time_point> firstObserved_;
    Clock::time_point lastObserved_;
    Duration baseline_{};
    // How far the radio's clock has run ahead of the host's.
    Duration drift_{};
};

}  // namespace shortwave
