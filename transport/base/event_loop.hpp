#pragma once

#include <functional>
#include <memory>

#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"

namespace asio {
class io_context;
}

namespace shortwave {

// Runs the handlers of its timers and sockets on whichever thread waits in it; one thread at a time.
// Handlers never wait. Code outside them may, and I/O goes on meanwhile, so a start-up sequence reads top to bottom.
class EventLoop : Pinned {
public:
    EventLoop();
    ~EventLoop();

    // Tests `done` after each handler. False if the time ran out first.
    bool runUntil(const std::function<bool()>& done, Duration timeout);
    // The same for what a radio must do. A stall of this machine uses up little of the patience, however long it is.
    bool await(const std::function<bool()>& done, Duration patience);
    void runFor(Duration duration);
    // Any thread: makes a waiting runUntil test its condition.
    void wake();

    // Any thread: runs `work` there as if it were a handler. False, at once, unless the loop is waiting with nothing to
    // do. What it throws comes out of that wait.
    bool visit(const std::function<void()>& work);
    // Every handler that is given to Asio begins with this, which waits for a visitor to leave.
    void resume();

    asio::io_context& context();
    // A context that nobody waits in, for sockets whose traffic must not wake the loop.
    asio::io_context& parking();

private:
    friend class Timer;
    struct Contexts;
    std::unique_ptr<Contexts> contexts_;
};

// A beat, which allocates nothing.
class Timer : Pinned {
public:
    Timer(EventLoop& loop, std::function<void()> handler);
    ~Timer();

    // Periods missed in a stall are skipped. Asking again for the running period changes nothing.
    void every(Duration period);
    void cancel() { every({}); }

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace shortwave
