#include "transport/base/event_loop.hpp"

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <memory_resource>
#include <mutex>
#include <optional>
#include <utility>

namespace shortwave {

struct EventLoop::Contexts {
    // Asio keeps no memory for handlers between two waits, so the timers' comes from here.
    std::pmr::synchronized_pool_resource handlerMemory;
    std::optional<asio::io_context> parking;
    asio::io_context running;
    asio::executor_work_guard<asio::io_context::executor_type> work{running.get_executor()};

    std::mutex door;
    // What the loop is waiting for, or null while it is busy.
    const std::function<bool()>* awaited = nullptr;
    std::exception_ptr visitorsFailure;
};

EventLoop::EventLoop() : contexts_(std::make_unique<Contexts>()) {}
EventLoop::~EventLoop() = default;

bool EventLoop::runUntil(const std::function<bool()>& done, Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    while (Clock::now() < deadline) {
        if (done()) return true;
        {
            const std::scoped_lock lock(contexts_->door);
            contexts_->awaited = &done;
        }
        context().run_one_until(deadline);
        resume();
        if (contexts_->visitorsFailure) std::rethrow_exception(std::exchange(contexts_->visitorsFailure, nullptr));
    }
    // After a stall the answer may be waiting already. The count is bounded so that a flood cannot keep us here.
    for (int i = 0; i < 4 && !done() && context().poll_one() != 0;) ++i;
    return done();
}

bool EventLoop::await(const std::function<bool()>& done, Duration patience) {
    constexpr Duration step = 50ms;
    for (; patience > step; patience -= step) {
        if (runUntil(done, step)) return true;
    }
    return runUntil(done, patience);
}

void EventLoop::runFor(Duration duration) {
    runUntil([] { return false; }, duration);
}

void EventLoop::wake() {
    asio::post(contexts_->running, [] {});
}

bool EventLoop::visit(const std::function<void()>& work) {
    const std::unique_lock lock(contexts_->door, std::try_to_lock);
    if (!lock || contexts_->awaited == nullptr) return false;
    try {
        work();
        if (!(*contexts_->awaited)()) return true;
    } catch (const std::exception&) {
        contexts_->visitorsFailure = std::current_exception();
    }
    contexts_->awaited = nullptr;
    wake();
    return true;
}

void EventLoop::resume() {
    const std::scoped_lock lock(contexts_->door);
    contexts_->awaited = nullptr;
}

asio::io_context& EventLoop::context() {
    return contexts_->running;
}

asio::io_context& EventLoop::parking() {
    return contexts_->parking ? *contexts_->parking : contexts_->parking.emplace();
}

// Shared with the pending wait, which may complete after its timer has gone.
struct Timer::State : std::enable_shared_from_this<State> {
    struct Wait {
        using allocator_type = std::pmr::polymorphic_allocator<>;
        [[nodiscard]] allocator_type get_allocator() const { return state->memory; }
        void operator()(std::error_code /*cancelled*/) const {
            state->loop.resume();
            if (armed == state->generation) state->fire();
        }

        std::shared_ptr<State> state;
        unsigned armed;
    };

    State(EventLoop& owner, std::function<void()> onBeat)
        : loop(owner), timer(loop.context()), memory(&loop.contexts_->handlerMemory), handler(std::move(onBeat)) {}

    void await(Clock::time_point due) {
        timer.expires_at(due);
        timer.async_wait(Wait{shared_from_this(), generation});
    }

    void fire() {
        const auto now = Clock::now();
        await(timer.expiry() + period > now ? timer.expiry() + period : now + period);
        handler();
    }

    EventLoop& loop;
    asio::basic_waitable_timer<Clock, asio::wait_traits<Clock>, asio::io_context::executor_type> timer;
    std::pmr::memory_resource* memory;
    std::function<void()> handler;
    Duration period{};
    unsigned generation = 0;
};

Timer::Timer(EventLoop& loop, std::function<void()> handler)
    : state_(std::make_shared<State>(loop, std::move(handler))) {}

Timer::~Timer() {
    ++state_->generation;
}

void Timer::every(Duration period) {
    if (std::exchange(state_->period, period) == period) return;
    ++state_->generation;
    if (period != Duration::zero()) state_->await(Clock::now() + period);
}

}  // namespace shortwave
