#pragma once

#include <optional>

#include "transport/base/time.hpp"

namespace shortwave {

// The life of an open radio: events in, actions out, and no I/O. The table in lifecycle.cpp is the whole of it.
class Lifecycle {
public:
    enum class State {
        // At rest. A radio that is down has failed or gone, and is not started again until the application asks.
        Idle,
        Down,
        Running,
        Closed,
        // Until the next attempt: soon after the application has asked, or for as long as a stream waits for it.
        Retrying,
        Away,
        // Until the transmitter is off.
        UnkeyingToChange,
        UnkeyingToRestart,
        UnkeyingToStop,
        // Until the action has ended.
        Starting,
        Recovering,
        Changing,
        Stopping,
        Reconnecting,
    };

    enum class Event {
        // From the application: a new wanted state, with streams or without, or the end.
        Needed,
        NeededWithRelays,
        Unneeded,
        Close,
        // From the session, the transmitter and the clock.
        RestartAsked,
        Unkeyed,
        Due,
        // How an action ended, or that the radio failed between two. A refusal is corrected by going back on the
        // tuning.
        Done,
        Silent,
        Refused,
        Corrected,
    };

    // The supervisor answers those from Start to Reconnect with how they ended.
    enum class Action { None, Start, Recover, Restart, Update, Stop, Reconnect, Unkey, Abandon, Leave };
    // What the application learns.
    enum class Verdict { None, Running, Resting, Lost, Waiting, Failed };

    struct Facts {
        Clock::time_point now;
        // It has been keyed, and not heard from since it was told to stop.
        bool mayBeKeyed = false;
        // Its link is wanted even while nothing streams.
        bool keepsLink = false;
    };

    struct Step {
        Action action = Action::None;
        Verdict verdict = Verdict::None;
    };

    // An event that means nothing in the present state changes nothing.
    Step handle(Event event, const Facts& facts);

    [[nodiscard]] State state() const { return state_; }
    [[nodiscard]] bool unkeying() const { return state_ >= State::UnkeyingToChange && state_ <= State::UnkeyingToStop; }
    // When to give it Due.
    [[nodiscard]] std::optional<Clock::time_point> due() const { return due_; }

private:
    State state_ = State::Idle;
    std::optional<Clock::time_point> due_;
    Clock::time_point askedAt_;
    bool hasRun_ = false;
};

}  // namespace shortwave
