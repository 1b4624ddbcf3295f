#include "devices/transmit/burst_store.hpp"

#include <algorithm>

namespace shortwave {
namespace {

// A writer that is silent for this long has begun something new.
constexpr Duration pauseBetweenBursts = 250ms;

}  // namespace

void BurstStore::follow(Revision revision, double streamRate, double hardwareRate) {
    if (streamRate != streamRate_) flush();
    if (Burst* open = openBurst())
        open->written = std::llround(static_cast<double>(open->written) * streamRate / streamRate_);
    revision_ = revision;
    streamRate_ = streamRate;
    hardwareRate_ = hardwareRate;
    depth_ = static_cast<std::size_t>(samplesIn(depthTime, hardwareRate));
    samples_.reserve(3 * depth_);
}

BurstStore::Burst* BurstStore::openBurst() {
    return !bursts_.empty() && bursts_.back().end == Burst::End::Open ? &bursts_.back() : nullptr;
}

// Some writers give every piece its time, and some repeat the first.
bool BurstStore::continuesAt(const Burst& open, Duration start, Duration playhead) const {
    if (open.written == 0) return false;
    if (open.start) return start <= *open.start + durationOf(open.written + 1, streamRate_);
    return start <= playhead + durationOf(static_cast<std::int64_t>(waiting()), hardwareRate_);
}

void BurstStore::write(const Write& piece, std::unique_ptr<RateConverter>& spare, Clock::time_point now,
                       Duration playhead) {
    if (piece.start || now > nextWriteDue_ + pauseBetweenBursts) inDroppedBurst_ = false;
    nextWriteDue_ =
        std::min(std::max(nextWriteDue_, now) + durationOf(std::ssize(piece.samples), streamRate_), now + 500ms);
    if (const Burst* open = openBurst(); open != nullptr && piece.start && !continuesAt(*open, *piece.start, playhead))
        endBurst(Burst::End::Implied);

    if (!inDroppedBurst_ && (piece.start || !piece.samples.empty())) {
        longestPause_ = openBurst() != nullptr ? std::max(longestPause_, now - lastWrite_) : Duration{};
        lastWrite_ = now;
        if (openBurst() == nullptr) bursts_.push_back({piece.start});
        append(bursts_.back(), piece.samples, spare);
    }
    if (piece.ends) endBurst(Burst::End::Asked);
}

void BurstStore::append(Burst& burst, std::span<const Sample> samples, std::unique_ptr<RateConverter>& spare) {
    if (samples.empty()) return;
    if (head_ >= depth_)
        samples_.erase(samples_.begin(), samples_.begin() + static_cast<std::ptrdiff_t>(std::exchange(head_, 0)));
    const std::size_t before = samples_.size();
    if (streamRate_ == hardwareRate_) {
        samples_.insert(samples_.end(), samples.begin(), samples.end());
    } else {
        if (!converter_) converter_ = std::move(spare);
        converter_->process(samples, samples_);
    }
    if (burst.written == 0) burst.revision = revision_;
    burst.written += std::ssize(samples);
    burst.waiting += samples_.size() - before;
}

void BurstStore::flush() {
    if (!converter_) return;
    const std::size_t before = samples_.size();
    std::exchange(converter_, nullptr)->finish(samples_);
    bursts_.back().waiting += samples_.size() - before;
}

void BurstStore::endBurst(Burst::End end) {
    inDroppedBurst_ = false;
    Burst* const open = openBurst();
    if (open == nullptr) return;
    flush();
    open->end = end;
    if (open->written == 0) bursts_.pop_back();
}

const BurstStore::Burst* BurstStore::front() const {
    return bursts_.empty() || bursts_.front().written == 0 ? nullptr : &bursts_.front();
}

void BurstStore::coax(Clock::time_point now) {
    // A new converter begins with a click, so a writer that is known to be slow gets longer.
    const Duration patience = std::clamp<Duration>(longestPause_ * 3 / 2, 30ms, pauseBetweenBursts);
    if (waiting() == 0 && now - lastWrite_ >= patience) flush();
}

BurstStore::Taken BurstStore::take(std::span<Sample> out, Clock::time_point now) {
    Taken taken;
    for (int pass = 0; pass < 2 && front() != nullptr; ++pass) {
        Burst& burst = bursts_.front();
        const std::size_t count = std::min(out.size() - taken.count, burst.waiting);
        std::copy_n(samples_.begin() + static_cast<std::ptrdiff_t>(head_), count, out.subspan(taken.count).begin());
        head_ += count;
        burst.waiting -= count;
        taken.count += count;
        if (burst.waiting != 0) break;
        taken.end = burst.end;
        if (burst.end != Burst::End::Open) {
            bursts_.erase(bursts_.begin());
            break;
        }
        coax(now);
    }
    return taken;
}

void BurstStore::dropFront() {
    const Burst& burst = bursts_.front();
    if (burst.end == Burst::End::Open) {
        converter_.reset();
        inDroppedBurst_ = burst.start.has_value();
    }
    head_ += burst.waiting;
    bursts_.erase(bursts_.begin());
}

void BurstStore::reset() {
    while (!bursts_.empty()) dropFront();
    inDroppedBurst_ = false;
}

}  // namespace shortwave
