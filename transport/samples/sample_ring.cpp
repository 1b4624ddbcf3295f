#include "transport/samples/sample_ring.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <utility>

namespace shortwave {
namespace {

// Room for slots that are lent out or only partly filled.
constexpr std::size_t spareSlots = 16;
constexpr std::align_val_t cacheLine{64};
// Some applications throw away whatever is left over after dividing a read by this.
constexpr std::size_t readGranule = 256;

constexpr std::size_t slotsFor(std::size_t samples) {
    return samples / SampleRing::slotSamples + spareSlots;
}

}  // namespace

void SampleRing::Release::operator()(Byte* memory) const {
    ::operator delete(memory, cacheLine);
}

SampleRing::SampleRing(const Shape& shape)
    : shape_(shape),
      planeBytes_(slotSamples * shape.sampleBytes),
      slots_(slotsFor(shape.greatestDepth)),
      memory_(static_cast<Byte*>(::operator new(slots_.size() * shape.channels * planeBytes_, cacheLine))),
      queue_(slots_.size()) {
    free_.reserve(slots_.size());
    for (std::size_t slot = slots_.size(); slot-- > 0;) free_.push_back(slot);
}

void SampleRing::setDepth(std::size_t samples) {
    const std::scoped_lock lock(mutex_);
    depth_ = std::min(std::max(samples, 2 * slotSamples), (slots_.size() - spareSlots + 2) * slotSamples);
    // Touch the memory now, so that the first stall neither grows the process nor makes the loop take page faults.
    for (; touchedSlots_ < std::min(slotsFor(depth_), slots_.size()); ++touchedSlots_) {
        std::memset(address(touchedSlots_, 0), 0, shape_.channels * planeBytes_);
    }
}

void SampleRing::clear() {
    const std::scoped_lock lock(mutex_);
    while (queuedSlots_ != 0) free_.push_back(popFront());
    queuedSamples_ = 0;
    end_.reset();
    missing_ = 0;
    missingUnknown_ = false;
    dropping_ = false;
    ++clears_;
}

void SampleRing::setFillGaps(bool fill) {
    const std::scoped_lock lock(mutex_);
    fillGaps_ = fill;
}

void SampleRing::interrupt(bool forGood) {
    const std::scoped_lock lock(mutex_);
    interruptions_.raise(forGood);
    changed_.notify_all();
}

void SampleRing::noteGap(std::optional<std::size_t> samples) {
    const std::scoped_lock lock(mutex_);
    addGap(samples);
}

void SampleRing::addGap(std::optional<std::size_t> samples) {
    missing_ += samples.value_or(0);
    missingUnknown_ = missingUnknown_ || !samples;
}

bool SampleRing::admit(const SampleTime& first, std::size_t count) {
    // Once full, wait for the reader to make real room: one long gap serves it better than many short ones.
    // A block may go beyond the depth, or one larger than that could never be taken.
    const bool deep = queuedSamples_ > (dropping_ ? depth_ / 2 : depth_);
    // One slot always stays free, to lend zeros from.
    dropping_ = deep || free_.size() < count / slotSamples + 2;
    if (!dropping_) return true;
    const bool follows = end_ && end_->after(missing_) == first;
    addGap(follows ? std::optional(count) : std::nullopt);
    return false;
}

SampleRing::Piece SampleRing::extend(const SampleTime& first, std::size_t count) {
    const bool gap = missing_ != 0 || missingUnknown_;
    const bool follows = end_ == first && !gap;
    const Slot* last = queuedSlots_ != 0 ? &slots_[queuedSlot(queuedSlots_ - 1)] : nullptr;
    if (!follows || last == nullptr || last->filled == slotSamples || last->endsBurst) {
        const bool zeros = gap && fillGaps_ && !missingUnknown_ && end_ && end_->after(missing_) == first &&
                           static_cast<double>(missing_) <= first.rate;
        const std::size_t fresh = takeFree();
        Slot& slot = slots_[fresh];
        slot = {};
        slot.first = first;
        slot.detached = !follows && !zeros;
        slot.zerosBefore = zeros ? missing_ : 0;
        if (gap && !zeros) slot.gapSince = end_.value_or(first).instant();
        queue_[(head_ + queuedSlots_++) % queue_.size()] = fresh;
        missing_ = 0;
        missingUnknown_ = false;
    }
    const std::size_t index = queuedSlot(queuedSlots_ - 1);
    Slot& slot = slots_[index];
    const Piece piece{index, slot.filled, std::min(count, slotSamples - slot.filled)};
    slot.filled += piece.count;
    queuedSamples_ += piece.count;
    end_ = first.after(piece.count);
    return piece;
}

void SampleRing::endBurst() {
    if (queuedSlots_ != 0) slots_[queuedSlot(queuedSlots_ - 1)].endsBurst = true;
}

void SampleRing::publish() {
    Lock lock(mutex_);
    if (awaited_ == 0 || queuedSlots_ == 0) return;
    const Extent extent = readable(awaited_, true);
    if (extent.samples < awaited_ && !extent.bounded) return;
    awaited_ = 0;
    // A reader woken while we hold the lock would only go back to sleep.
    lock.unlock();
    changed_.notify_all();
}

bool SampleRing::awaitSamples(Duration timeout) {
    Lock lock(mutex_);
    if (!end_) awaitReadable(lock, 1, false, Clock::now() + timeout);
    return end_.has_value();
}

SampleRing::Extent SampleRing::readable(std::size_t enough, bool continuing) const {
    Extent extent;
    for (std::size_t position = 0; position < queuedSlots_ && extent.samples < enough; ++position) {
        const Slot& slot = slots_[queuedSlot(position)];
        if (slot.gapSince || (slot.detached && (continuing || position != 0))) return {extent.samples, true};
        extent.samples += slot.zerosBefore + slot.filled - slot.consumed;
        if (slot.endsBurst) return {extent.samples, true};
    }
    return extent;
}

// Returns early, for the caller to look again, on any wake-up.
void SampleRing::awaitReadable(Lock& lock, std::size_t enough, bool continuing, Clock::time_point deadline) {
    const Extent extent = readable(enough, continuing);
    if (extent.samples >= enough || extent.bounded) return;
    awaited_ = awaited_ == 0 ? enough : std::min(awaited_, enough);
    changed_.wait_until(lock, deadline);
}

std::optional<SampleRing::Read> SampleRing::takeGap() {
    if (queuedSlots_ == 0) return std::nullopt;
    const auto since = std::exchange(slots_[queuedSlot(0)].gapSince, std::nullopt);
    if (!since) return std::nullopt;
    return Read{.outcome = Outcome::Gap, .time = *since};
}

Duration SampleRing::frontTime() const {
    const Slot& slot = slots_[queuedSlot(0)];
    SampleTime time = slot.first.after(slot.consumed);
    time.index -= static_cast<std::int64_t>(slot.zerosBefore);
    return time.instant();
}

std::size_t SampleRing::takeFree() {
    const std::size_t slot = free_.back();
    free_.pop_back();
    touchedSlots_ = std::max(touchedSlots_, slot + 1);
    return slot;
}

std::size_t SampleRing::popFront() {
    const std::size_t slot = queuedSlot(0);
    head_ = (head_ + 1) % queue_.size();
    --queuedSlots_;
    return slot;
}

void SampleRing::copyOut(std::span<void* const> buffers, std::size_t count, Read& result) {
    if (count != 0 && result.count == 0) result = {.outcome = Outcome::Samples, .time = frontTime()};
    while (count != 0) {
        const std::size_t index = queuedSlot(0);
        Slot& slot = slots_[index];
        const bool zeros = slot.zerosBefore != 0;
        const std::size_t piece = std::min(count, zeros ? slot.zerosBefore : slot.filled - slot.consumed);
        for (std::size_t channel = 0; channel < shape_.channels; ++channel) {
            if (buffers[channel] == nullptr) continue;
            Byte* const out = static_cast<Byte*>(buffers[channel]) + result.count * shape_.sampleBytes;
            if (zeros) {
                std::memset(out, 0, piece * shape_.sampleBytes);
            } else {
                std::memcpy(out, address(index, channel, slot.consumed), piece * shape_.sampleBytes);
            }
        }
        count -= piece;
        result.count += piece;
        slot.detached = false;
        if (zeros) {
            slot.zerosBefore -= piece;
            continue;
        }
        slot.consumed += piece;
        queuedSamples_ -= piece;
        if (slot.consumed < slot.filled) continue;
        result.endsBurst = slot.endsBurst;
        free_.push_back(popFront());
    }
}

SampleRing::Read SampleRing::read(std::span<void* const> buffers, std::size_t wanted, Duration patience,
                                  Duration timeout) {
    Lock lock(mutex_);
    const auto interrupted = interruptions_.watch();
    unsigned clears = clears_;
    const auto deadline = Clock::now() + timeout;
    std::optional<Clock::time_point> patientUntil;
    Read result;
    for (;;) {
        if (std::exchange(clears, clears_) != clears_) {
            result = {};
            patientUntil.reset();
        }
        const bool continuing = result.count != 0;
        if (const auto gap = continuing ? std::nullopt : takeGap()) return *gap;

        const std::size_t remaining = wanted - result.count;
        const Extent extent = readable(remaining, continuing);
        if (extent.samples >= remaining || extent.bounded) {
            copyOut(buffers, std::min(extent.samples, remaining), result);
            return result;
        }

        const auto now = Clock::now();
        // Patience begins once the stream flows, so that the first read after a retune is filled too.
        if (!patientUntil && end_) patientUntil = std::min(now + patience, deadline);
        const bool impatient = !patientUntil || now >= *patientUntil || interrupted();
        // A request larger than the ring is taken in instalments, before the ring fills.
        const std::size_t instalment = std::max(depth_ / 2, readGranule);
        if (impatient || extent.samples >= instalment) {
            const std::size_t rounded = extent.samples / readGranule * readGranule;
            copyOut(buffers, rounded != 0 || continuing ? rounded : extent.samples, result);
        }
        if (!impatient) {
            awaitReadable(lock, std::min(wanted - result.count, instalment), result.count != 0, *patientUntil);
        } else if (result.count == 0 && now < deadline && !interrupted()) {
            awaitReadable(lock, 1, false, deadline);
        } else {
            return result;
        }
    }
}

SampleRing::Read SampleRing::acquire(std::span<const void*> buffers, std::size_t most, Duration timeout) {
    Lock lock(mutex_);
    const auto interrupted = interruptions_.watch();
    const auto deadline = Clock::now() + timeout;
    while (queuedSlots_ == 0) {
        if (interrupted() || Clock::now() >= deadline) return {};
        awaitReadable(lock, 1, false, deadline);
    }
    if (const auto gap = takeGap()) return *gap;

    Slot& front = slots_[queuedSlot(0)];
    Read result{.outcome = Outcome::Samples, .time = frontTime()};
    std::size_t offset = 0;
    if (front.zerosBefore != 0) {
        if (free_.empty()) return {};
        result.slot = takeFree();
        result.count = std::min({front.zerosBefore, slotSamples, most});
        front.zerosBefore -= result.count;
        std::memset(address(result.slot, 0), 0, shape_.channels * planeBytes_);
    } else {
        offset = front.consumed;
        result.count = std::min(front.filled - offset, most);
        result.endsBurst = front.endsBurst;
        queuedSamples_ -= front.filled - offset;
        result.slot = popFront();
    }
    slots_[result.slot].lent = true;
    for (std::size_t channel = 0; channel < shape_.channels; ++channel) {
        buffers[channel] = address(result.slot, channel, offset);
    }
    return result;
}

void SampleRing::release(std::size_t slot) {
    const std::scoped_lock lock(mutex_);
    if (slot < slots_.size() && std::exchange(slots_[slot].lent, false)) free_.push_back(slot);
}

}  // namespace shortwave
