#include "devices/transmit/burst_queue.hpp"

#include <algorithm>

namespace shortwave {
namespace {

// Most applications never read events; the oldest then make way.
constexpr std::size_t mostEvents = 256;

}  // namespace

void BurstQueue::setDepth(std::size_t samples) {
    const std::scoped_lock lock(mutex_);
    depth_ = samples;
    samples_.reserve(3 * samples);
    events_.reserve(mostEvents);
}

BurstQueue::Room BurstQueue::awaitRoom(Duration timeout) {
    std::unique_lock lock(mutex_);
    const auto interrupted = interruptions_.watch();
    const auto waiting = [&] { return samples_.size() - head_; };
    if (timeout > Duration::zero())
        progress_.wait_for(lock, timeout, [&] { return waiting() < depth_ || interrupted(); });
    if (!linkUp_) writer_ = Writer::Latched;
    if (writer_ == Writer::Latched) return Room::Latched;
    // Nothing drains while the relays settle, and some writers throw away what they could not write in 10 ms.
    // A writer that has done its waiting may therefore go somewhat beyond the depth.
    return waiting() < depth_ + depth_ / 3 && !interrupted() ? Room::Ready : Room::Timeout;
}

void BurstQueue::push(std::span<const Sample> samples, std::optional<Duration> start) {
    const std::scoped_lock lock(mutex_);
    if (!linkUp_) writer_ = Writer::Latched;
    if (writer_ == Writer::Latched || (writer_ == Writer::InDroppedBurst && !start) || samples.empty()) return;
    if (writer_ != Writer::InBurst) bursts_.push_back({start});
    writer_ = Writer::InBurst;
    if (head_ >= depth_) {
        samples_.erase(samples_.begin(), samples_.begin() + static_cast<std::ptrdiff_t>(head_));
        head_ = 0;
    }
    samples_.insert(samples_.end(), samples.begin(), samples.end());
    bursts_.back().waiting += samples.size();
}

void BurstQueue::endBurst() {
    const std::scoped_lock lock(mutex_);
    if (writer_ == Writer::InBurst) bursts_.back().ended = true;
    writer_ = Writer::BetweenBursts;
}

bool BurstQueue::burstIsOpen() {
    const std::scoped_lock lock(mutex_);
    return writer_ == Writer::InBurst;
}

void BurstQueue::awaitSent(Duration horizon, Duration timeout) {
    std::unique_lock lock(mutex_);
    progress_.wait_for(lock, timeout, [&] {
        return !keyed_ && (bursts_.empty() || bursts_.front().start.value_or(horizon) > horizon);
    });
}

void BurstQueue::dropBursts() {
    const std::scoped_lock lock(mutex_);
    dropAll();
    if (writer_ == Writer::InBurst) writer_ = Writer::BetweenBursts;
}

void BurstQueue::clear() {
    const std::scoped_lock lock(mutex_);
    dropAll();
    writer_ = Writer::BetweenBursts;
    linkUp_ = true;
}

std::optional<BurstEvent> BurstQueue::awaitEvent(Duration timeout) {
    std::unique_lock lock(mutex_);
    const auto interrupted = interruptions_.watch();
    reported_.wait_for(lock, timeout, [&] { return !events_.empty() || interrupted(); });
    if (events_.empty()) return std::nullopt;
    const BurstEvent event = events_.front();
    events_.erase(events_.begin());
    return event;
}

void BurstQueue::interrupt(bool forGood) {
    const std::scoped_lock lock(mutex_);
    interruptions_.raise(forGood);
    progress_.notify_all();
    reported_.notify_all();
}

std::optional<BurstQueue::Front> BurstQueue::front() {
    const std::scoped_lock lock(mutex_);
    if (bursts_.empty()) return std::nullopt;
    return Front{bursts_.front().start};
}

BurstQueue::Taken BurstQueue::take(std::span<Sample> out) {
    const std::scoped_lock lock(mutex_);
    if (bursts_.empty()) return {};
    Burst& burst = bursts_.front();
    const std::size_t count = std::min(out.size(), burst.waiting);
    std::copy_n(samples_.begin() + static_cast<std::ptrdiff_t>(head_), count, out.begin());
    burst.waiting -= count;
    burst.start.reset();
    consume(count);
    const bool ended = burst.ended && burst.waiting == 0;
    if (ended) bursts_.erase(bursts_.begin());
    return {count, ended};
}

void BurstQueue::dropBurst() {
    const std::scoped_lock lock(mutex_);
    if (bursts_.empty()) return;
    if (!bursts_.front().ended) writer_ = Writer::InDroppedBurst;
    consume(bursts_.front().waiting);
    bursts_.erase(bursts_.begin());
    progress_.notify_all();
}

bool BurstQueue::closeStarvedBurst() {
    const std::scoped_lock lock(mutex_);
    if (bursts_.empty()) return true;
    if (bursts_.front().waiting != 0 || bursts_.front().ended) return false;
    bursts_.clear();
    writer_ = Writer::BetweenBursts;
    return true;
}

void BurstQueue::latch() {
    const std::scoped_lock lock(mutex_);
    dropAll();
    if (writer_ != Writer::BetweenBursts) writer_ = Writer::Latched;
}

void BurstQueue::setLinkUp(bool up) {
    const std::scoped_lock lock(mutex_);
    linkUp_ = up;
}

void BurstQueue::setKeyed(bool keyed) {
    const std::scoped_lock lock(mutex_);
    keyed_ = keyed;
    progress_.notify_all();
}

void BurstQueue::report(BurstEvent event) {
    const std::scoped_lock lock(mutex_);
    if (events_.size() == mostEvents) events_.erase(events_.begin());
    events_.push_back(event);
    reported_.notify_all();
}

void BurstQueue::consume(std::size_t count) {
    const bool wasFull = samples_.size() - head_ >= depth_;
    head_ += count;
    if (wasFull && samples_.size() - head_ < depth_) progress_.notify_all();
}

void BurstQueue::dropAll() {
    samples_.clear();
    head_ = 0;
    bursts_.clear();
    progress_.notify_all();
}

}  // namespace shortwave
