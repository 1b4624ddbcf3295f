#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <vector>

#include "transport/base/interruptions.hpp"
#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"

namespace shortwave {

struct BurstEvent {
    // Late is a timed burst, or the rest of one, that was dropped; Dropped is any other loss of written samples.
    enum class Kind { Ended, Underflow, Late, Dropped };
    Kind kind;
    Duration time;
};

// What a transmit stream has yet to tell its application.
class BurstEvents : Pinned {
public:
    BurstEvents() { events_.reserve(mostEvents); }

    void report(BurstEvent event) {
        const std::scoped_lock lock(mutex_);
        if (events_.size() == mostEvents) events_.erase(events_.begin());
        events_.push_back(event);
        reported_.notify_all();
    }

    std::optional<BurstEvent> await(Duration timeout) {
        std::unique_lock lock(mutex_);
        const auto interrupted = interruptions_.watch();
        if (timeout > Duration::zero())
            reported_.wait_for(lock, timeout, [&] { return !events_.empty() || interrupted(); });
        if (events_.empty()) return std::nullopt;
        const BurstEvent event = events_.front();
        events_.erase(events_.begin());
        return event;
    }

    void clear() {
        const std::scoped_lock lock(mutex_);
        events_.clear();
    }

    // Makes blocked callers return; `forGood` keeps later ones from blocking too.
    void interrupt(bool forGood) {
        const std::scoped_lock lock(mutex_);
        interruptions_.raise(forGood);
        reported_.notify_all();
    }

private:
    // Most applications never read events; the oldest then make way.
    static constexpr std::size_t mostEvents = 256;

    std::mutex mutex_;
    std::condition_variable reported_;
    std::vector<BurstEvent> events_;
    Interruptions interruptions_;
};

}  // namespace shortwave
