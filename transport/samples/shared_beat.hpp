#pragma once

#include <atomic>
#include <optional>

#include "transport/base/event_loop.hpp"

namespace shortwave {

// Work that recurs on a loop, and that a thread which is waiting for its results may do instead: that costs one
// wake-up a period, not two. The loop stands in whenever no such guest comes.
class SharedBeat : Pinned {
public:
    // Turns true when the guest has what it came for.
    using Enough = std::atomic<bool>;
    // False if it stopped there, with more to do.
    using Work = std::function<bool(const Enough&)>;

    explicit SharedBeat(EventLoop& loop);

    // The loop's side.

    // `grace` is how long the work can wait for a guest that has stopped coming.
    void start(Work work, Duration period, Duration grace);
    void stop();
    // Once they are shut out, no work is left half done.
    void admitGuests(bool admit);

    // A guest's side.

    // When to come, or nothing if guests are not wanted.
    std::optional<Clock::time_point> nextTurn();
    // False if no turn is due, or someone else is at work.
    bool takeTurn(const Enough& enough);

private:
    void standIn();
    void work(const Enough& enough);
    void share();

    EventLoop& loop_;
    Timer timer_;
    Work work_;
    Duration period_{};
    Duration grace_{};
    bool admitted_ = false;
    std::atomic<bool> shared_ = false;
    std::atomic<bool> attended_ = false;
    std::atomic<Clock::time_point> due_;
};

}  // namespace shortwave
