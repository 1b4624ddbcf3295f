#pragma once

#include "devices/transmit/burst_machine.hpp"

namespace shortwave {

// A burst machine between an application's threads and a radio's loop. Only the application ever waits.
class BurstQueue : Pinned {
public:
    enum class Room { Ready, Timeout, Latched };

    // Events go there until another stream is activated.
    void activate(std::shared_ptr<BurstEvents> events);
    Room awaitRoom(Duration timeout);
    // Until everything that is due by `horizon` has gone out and the key is up.
    void awaitSent(Duration horizon, Duration timeout);
    // Whether a write has been refused since the last call.
    bool takeRefusal();

    template <typename Use>
    auto with(const Use& use) {
        const Watch watch(*this);
        return use(machine_);
    }

private:
    // Holds the lock, and wakes those who wait if what they wait for has changed.
    class Watch : Pinned {
    public:
        explicit Watch(BurstQueue& queue) : queue_(queue), lock_(queue.mutex_), before_(queue.outlook()) {}
        ~Watch() {
            if (queue_.outlook() != before_) queue_.changed_.notify_all();
        }

    private:
        BurstQueue& queue_;
        std::scoped_lock<std::mutex> lock_;
        unsigned before_;
    };

    [[nodiscard]] bool writerMustWait() const;
    [[nodiscard]] unsigned outlook() const;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::shared_ptr<BurstEvents> events_;
    BurstMachine machine_{[this](BurstEvent event) {
        if (events_) events_->report(event);
    }};
    bool refused_ = false;
};

}  // namespace shortwave
