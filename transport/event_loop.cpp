#include "transport/event_loop.hpp"

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <optional>

namespace shortwave {

struct EventLoop::Contexts {
    std::optional<asio::io_context> parking;
    asio::io_context running;
    asio::executor_work_guard<asio::io_context::executor_type> work{running.get_executor()};
};

EventLoop::EventLoop() : contexts_(std::make_unique<Contexts>()) {}
EventLoop::~EventLoop() = default;

bool EventLoop::runUntil(const std::function<bool()>& done, Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    while (!done()) {
        if (contexts_->running.run_one_until(deadline) != 0) continue;
        // After a stall the answer may be waiting already. The count is bounded so that a flood cannot keep us here.
        for (int i = 0; i < 4 && !done() && contexts_->running.poll_one() != 0; ++i) {
        }
        return done();
    }
    return true;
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

// Shared with the pending wait, which may complete after its Timer has gone.
struct Timer::State : std::enable_shared_from_this<State> {
    State(asio::io_context& context, std::function<void()> onTick) : timer(context), handler(std::move(onTick)) {}

    void waitUntil(Clock::time_point due) {
        timer.expires_at(due);
        timer.async_wait([self = shared_from_this(), armed = generation, due](std::error_code) {
            if (armed != self->generation) return;
            const auto now = Clock::now();
            self->waitUntil(due + self->period > now ? due + self->period : now + self->period);
            self->handler();
        });
    }

    asio::basic_waitable_timer<Clock, asio::wait_traits<Clock>, asio::io_context::executor_type> timer;
    std::function<void()> handler;
    Duration period{};
    unsigned generation = 0;
};

Timer::Timer(EventLoop& loop, std::function<void()> handler)
    : state_(std::make_shared<State>(loop.context(), std::move(handler))) {}

Timer::~Timer() {
    cancel();
}

void Timer::every(Duration period) {
    if (period == state_->period) return;
    ++state_->generation;
    state_->period = period;
    state_->waitUntil(Clock::now() + period);
}

void Timer::cancel() {
    ++state_->generation;
    state_->period = {};
    std::error_code ignored;
    state_->timer.cancel(ignored);
}

}  // namespace shortwave
