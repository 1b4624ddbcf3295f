#include "devices/transmit/burst_queue.hpp"

#include "transport/base/bytes.hpp"

namespace shortwave {

void BurstQueue::activate(std::shared_ptr<BurstEvents> events) {
    const std::scoped_lock lock(mutex_);
    events_ = std::move(events);
    machine_.activate();
}

bool BurstQueue::writerMustWait() const {
    return machine_.accepting() && machine_.store().waiting() >= machine_.store().depth();
}

unsigned BurstQueue::outlook() const {
    return bitIf(writerMustWait(), 0) | bitIf(machine_.phase() == BurstMachine::Phase::Idle, 1) |
           bitIf(machine_.store().front() == nullptr, 2);
}

BurstQueue::Room BurstQueue::awaitRoom(Duration timeout) {
    std::unique_lock lock(mutex_);
    if (timeout > Duration::zero()) changed_.wait_for(lock, timeout, [this] { return !writerMustWait(); });
    if (!machine_.accepting()) return Room::Timeout;
    if (!machine_.admits(Clock::now())) {
        refused_ = true;
        return Room::Latched;
    }
    // Nothing drains while the relays settle, and some writers throw away what they could not write in 10 ms.
    // A writer that has done its waiting may therefore go beyond the depth.
    return machine_.store().waiting() < machine_.store().depth() * 3 / 2 ? Room::Ready : Room::Timeout;
}

void BurstQueue::awaitSent(Duration horizon, Duration timeout) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, timeout, [&] {
        const BurstStore::Burst* const next = machine_.store().front();
        return machine_.phase() == BurstMachine::Phase::Idle &&
               (next == nullptr || next->start.value_or(horizon) > horizon);
    });
}

bool BurstQueue::takeRefusal() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(refused_, false);
}

}  // namespace shortwave
