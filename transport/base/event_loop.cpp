#include "transport/base/event_loop.hpp"

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <optional>
#include <thread>
#include <utility>

namespace shortwave {

struct EventLoop::Contexts {
    std::optional<asio::io_context> parking;
    asio::io_context running;
    asio::executor_work_guard<asio::io_context::executor_type> work{running.get_executor()};
};

EventLoop::EventLoop() : contexts_(std::make_unique<Contexts>()) {}
EventLoop::~EventLoop() = default;

Timer* EventLoop::nextTimer() const {
    Timer* next = nullptr;
    for (Timer* timer : timers_) {
        if (timer->period_ != Duration::zero() && (next == nullptr || timer->due_ < next->due_)) next = timer;
    }
    return next;
}

void EventLoop::runOne(Clock::time_point deadline) {
    Timer* const timer = nextTimer();
    if (timer != nullptr && timer->period_ < 2ms) {
        // Too fine for the time-out, and so short that everything else can wait for it.
        if (context().poll_one() != 0 && Clock::now() < timer->due_) return;
        std::this_thread::sleep_until(timer->due_);
        if (timer->period_ != Duration::zero()) timer->fire();
    } else if (timer != nullptr && Clock::now() >= timer->due_ - 1ms) {
        // A handler that takes its whole period must not starve the sockets.
        const bool late = Clock::now() > timer->due_;
        timer->fire();
        if (late) context().poll_one();
    } else {
        context().run_one_until(timer != nullptr ? std::min(deadline, timer->due_ - 1ms) : deadline);
    }
}

bool EventLoop::runUntil(const std::function<bool()>& done, Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    while (Clock::now() < deadline) {
        if (done()) return true;
        runOne(deadline);
    }
    // After a stall the answer may be waiting already. The count is bounded so that a flood cannot keep us here.
    for (int i = 0; i < 4 && !done(); ++i) {
        Timer* const timer = nextTimer();
        if (timer != nullptr && Clock::now() >= timer->due_) {
            timer->fire();
        } else if (context().poll_one() == 0) {
            break;
        }
    }
    return done();
}

void EventLoop::runFor(Duration duration) {
    runUntil([] { return false; }, duration);
}

void EventLoop::wake() {
    asio::post(contexts_->running, [] {});
}

asio::io_context& EventLoop::context() {
    return contexts_->running;
}

asio::io_context& EventLoop::parking() {
    return contexts_->parking ? *contexts_->parking : contexts_->parking.emplace();
}

Timer::Timer(EventLoop& loop, std::function<void()> handler) : loop_(loop), handler_(std::move(handler)) {
    loop.timers_.push_back(this);
}

Timer::~Timer() {
    std::erase(loop_.timers_, this);
}

void Timer::every(Duration period) {
    if (std::exchange(period_, period) != period) due_ = Clock::now() + period;
}

void Timer::fire() {
    const auto now = Clock::now();
    due_ = due_ + period_ > now ? due_ + period_ : now + period_;
    handler_();
}

}  // namespace shortwave
