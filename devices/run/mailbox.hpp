#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>

#include "devices/radio.hpp"
#include "transport/base/event_loop.hpp"
#include "transport/os/process.hpp"

namespace shortwave {

// All that passes between the application's threads and a radio's: wanted states and calls one way, verdicts and
// corrections the other.
class Mailbox : Pinned {
public:
    // A radio that is away will catch up, so nobody waits for it.
    enum class Outcome { Done, Failed, Away };

    explicit Mailbox(EventLoop& loop) : loop_(loop) {}

    // The application's side.

    void post(const Wanted& wanted);
    bool await(Revision revision);
    std::optional<Radio::Correction> takeCorrection();
    // Runs it on the radio's thread, and throws what it throws.
    void call(const std::function<void()>& work);
    void askToClose();

    // The radio's side.

    [[nodiscard]] bool hasMail() const { return hasMail_ || closing_; }
    [[nodiscard]] bool closing() const { return closing_; }
    // Serves a waiting call first.
    std::optional<Wanted> collect();
    void conclude(Revision revision, Outcome outcome);
    void correct(Radio::Correction correction);
    void finish();

private:
    struct Call {
        const std::function<void()>& work;
        std::exception_ptr failure;
        bool done = false;
    };

    void summon();

    EventLoop& loop_;
    std::atomic<bool> hasMail_ = false;
    std::atomic<bool> closing_ = false;
    const Birthplace birthplace_;
    std::mutex mutex_;
    std::condition_variable progress_;
    std::optional<Wanted> pending_;
    Call* call_ = nullptr;
    Revision concluded_ = 0;
    Outcome outcome_ = Outcome::Done;
    std::optional<Radio::Correction> correction_;
    bool finished_ = false;
};

}  // namespace shortwave
