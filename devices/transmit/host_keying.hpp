#pragma once

#include "devices/wanted.hpp"

namespace shortwave {

// The application's hand on the radio's keyer. It has no I/O or clock.
class HostKeying {
public:
    struct Times {
        // RF may follow the keys by this long.
        Duration lag{};
        // The radio stays in transmit for this long after it.
        Duration hang{};
    };

    // Keys that were down during a fault are dead until they have all been lifted.
    void follow(HostKeys wanted, Times times) {
        wanted_ = wanted;
        times_ = times;
        dead_ = dead_ && wanted.any();
    }
    [[nodiscard]] bool pressed() const { return wanted_.any() && !dead_; }
    void kill() {
        dead_ = wanted_.any();
        downAt_.reset();
        since_.reset();
    }

    // `allowed` says whether keys may reach the radio now.
    void advance(bool allowed, Clock::time_point now) {
        constexpr Duration closeTogether = 250ms;
        if (sent_.any() && downAt_) downAt_ = now;
        // Only the application's own pause ends a transmission, and not one that we make while a key is held.
        if (held_) heldAt_ = now;
        held_ = pressed();
        if (now - heldAt_ > std::max(times_.hang, closeTogether)) since_.reset();
        sent_ = allowed && held_ ? wanted_ : HostKeys{};
        if (!sent_.any()) return;
        since_ = since_.value_or(now);
        downAt_ = now;
    }

    [[nodiscard]] HostKeys sent() const { return sent_; }
    [[nodiscard]] bool onAir(Clock::time_point now) const { return downAt_ && now <= *downAt_ + times_.lag; }
    // Short breaks count.
    [[nodiscard]] Duration keyedFor() const {
        return sent_.any() && downAt_ && since_ ? *downAt_ - *since_ : Duration{};
    }

private:
    HostKeys wanted_;
    HostKeys sent_;
    Times times_;
    bool dead_ = false;
    // Whether the application held a key when last asked, and when it last did.
    bool held_ = false;
    Clock::time_point heldAt_;
    // When a key was last down at the radio, and when that transmission began.
    std::optional<Clock::time_point> downAt_;
    std::optional<Clock::time_point> since_;
};

}  // namespace shortwave
