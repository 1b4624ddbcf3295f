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
      queue_(slots_.size()),
      places_(shape.channels) {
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
    if (request_ != nullptr) request_->result = {};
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

std::size_t SampleRing::extend(const SampleTime& first, std::size_t count, bool endsBurst) {
    const bool follows = end_ == first && missing_ == 0 && !missingUnknown_;
    const bool straight = follows && !endsBurst && queuedSlots_ == 0 && request_ != nullptr && request_->whole &&
                          request_->result.count < request_->wanted;
    const std::size_t piece = straight ? extendRequest(first, count) : extendQueue(first, count, follows);
    end_ = first.after(piece);
    return piece;
}

std::size_t SampleRing::extendRequest(const SampleTime& first, std::size_t count) {
    Read& result = request_->result;
    if (result.count == 0) result = {.outcome = Outcome::Samples, .time = first.instant()};
    for (std::size_t channel = 0; channel < shape_.channels; ++channel)
        places_[channel] = static_cast<Byte*>(request_->buffers[channel]) + result.count * shape_.sampleBytes;
    const std::size_t piece = std::min(count, request_->wanted - result.count);
    result.count += piece;
    if (result.count == request_->wanted) sated_.store(true, std::memory_order_relaxed);
    return piece;
}

std::size_t SampleRing::extendQueue(const SampleTime& first, std::size_t count, bool follows) {
    const Slot* last = queuedSlots_ != 0 ? &slots_[queuedSlot(queuedSlots_ - 1)] : nullptr;
    if (!follows || last == nullptr || last->filled == slotSamples || last->endsBurst) {
        const bool gap = missing_ != 0 || missingUnknown_;
        const bool zeros = gap && fillGaps_ && !missingUnknown_ && end_ && end_->after(missing_) == first &&
                           static_cast<double>(missing_) <= first.rate;
        Slot& slot = pushSlot(first);
        slot.detached = !follows && !zeros;
        slot.zerosBefore = zeros ? missing_ : 0;
        if (gap && !zeros) slot.gapSince = end_.value_or(first).instant();
        missing_ = 0;
        missingUnknown_ = false;
    }
    const std::size_t index = queuedSlot(queuedSlots_ - 1);
    Slot& slot = slots_[index];
    for (std::size_t channel = 0; channel < shape_.channels; ++channel)
        places_[channel] = address(index, channel, slot.filled);
    const std::size_t piece = std::min(count, slotSamples - slot.filled);
    slot.filled += piece;
    queuedSamples_ += piece;
    return piece;
}

SampleRing::Slot& SampleRing::pushSlot(const SampleTime& first) {
    const std::size_t fresh = takeFree();
    queue_[(head_ + queuedSlots_++) % queue_.size()] = fresh;
    return slots_[fresh] = {first};
}

void SampleRing::endBurst() {
    if (queuedSlots_ != 0) slots_[queuedSlot(queuedSlots_ - 1)].endsBurst = true;
}

bool SampleRing::hasNews() const {
    return queuedSlots_ != 0 || (request_ != nullptr && request_->result.count >= request_->enough);
}

void SampleRing::publish() {
    Lock lock(mutex_);
    if (sleepers_ == 0 || !hasNews()) return;
    // A reader woken while we hold the lock would only go back to sleep.
    lock.unlock();
    changed_.notify_all();
}

bool SampleRing::awaitSamples(Duration timeout) {
    Lock lock(mutex_);
    const auto interrupted = interruptions_.watch();
    const auto deadline = Clock::now() + timeout;
    while (!end_ && !interrupted() && Clock::now() < deadline) awaitNews(lock, nullptr, deadline);
    return end_.has_value();
}

void SampleRing::takeTurn(Lock& lock, SharedBeat* beat) {
    if (beat == nullptr) return;
    sated_ = false;
    lock.unlock();
    beat->takeTurn(sated_);
    lock.lock();
}

// Returns early, for the caller to look again, on any wake-up.
void SampleRing::awaitNews(Lock& lock, SharedBeat* beat, Clock::time_point deadline) {
    // A turn that is still due is one that we could not take.
    constexpr Duration retry = 500us;
    if (const auto turn = beat != nullptr ? beat->nextTurn() : std::nullopt) {
        const auto now = Clock::now();
        deadline = std::min(deadline, *turn > now ? *turn : now + retry);
    }
    ++sleepers_;
    changed_.wait_until(lock, deadline);
    --sleepers_;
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

// True if nothing more can join the request.
bool SampleRing::copyOut(Request& request) {
    Read& result = request.result;
    if (const auto gap = result.count == 0 ? takeGap() : std::nullopt) {
        result = *gap;
        return true;
    }
    while (result.count < request.wanted && !result.endsBurst) {
        if (queuedSlots_ == 0) return false;
        const std::size_t index = queuedSlot(0);
        Slot& slot = slots_[index];
        if (result.count == 0) {
            result = {.outcome = Outcome::Samples, .time = frontTime()};
        } else if (slot.gapSince || slot.detached) {
            break;
        }
        const bool zeros = slot.zerosBefore != 0;
        const std::size_t piece =
            std::min(request.wanted - result.count, zeros ? slot.zerosBefore : slot.filled - slot.consumed);
        for (std::size_t channel = 0; channel < shape_.channels; ++channel) {
            if (request.buffers[channel] == nullptr) continue;
            Byte* const out = static_cast<Byte*>(request.buffers[channel]) + result.count * shape_.sampleBytes;
            if (zeros) {
                std::memset(out, 0, piece * shape_.sampleBytes);
            } else {
                std::memcpy(out, address(index, channel, slot.consumed), piece * shape_.sampleBytes);
            }
        }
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
    return true;
}

// The queue is empty, so they are the newest samples.
void SampleRing::takeBackOddSamples(Request& request) {
    std::size_t& count = request.result.count;
    const std::size_t odd = count % readGranule;
    if (odd == 0 || odd == count || !request.whole || free_.size() < 2 || !end_) return;
    count -= odd;
    pushSlot({end_->origin, end_->rate, end_->index - static_cast<std::int64_t>(odd)}).filled = odd;
    queuedSamples_ += odd;
    for (std::size_t channel = 0; channel < shape_.channels; ++channel) {
        std::memcpy(address(queuedSlot(0), channel),
                    static_cast<Byte*>(request.buffers[channel]) + count * shape_.sampleBytes,
                    odd * shape_.sampleBytes);
    }
}

void SampleRing::serve(Lock& lock, Request& request, Duration patience, Clock::time_point deadline, SharedBeat* beat) {
    const auto interrupted = interruptions_.watch();
    std::optional<Clock::time_point> patientUntil;
    while (!copyOut(request)) {
        takeTurn(lock, beat);
        if (copyOut(request)) return;
        const auto now = Clock::now();
        // Patience begins once the stream flows, so that the first read after a retune is filled too.
        if (!end_) patientUntil.reset();
        if (!patientUntil && end_) patientUntil = std::min(now + patience, deadline);
        const bool patient = patientUntil && now < *patientUntil;
        if (interrupted() || now >= deadline || (!patient && request.result.count != 0))
            return takeBackOddSamples(request);
        request.enough = patient ? request.wanted : 1;
        awaitNews(lock, beat, patient ? *patientUntil : deadline);
    }
}

SampleRing::Read SampleRing::read(std::span<void* const> buffers, std::size_t wanted, Duration patience,
                                  Duration timeout, SharedBeat* beat) {
    Lock lock(mutex_);
    const auto deadline = Clock::now() + timeout;
    // Readers take turns.
    while (request_ != nullptr) {
        if (Clock::now() >= deadline) return {};
        awaitNews(lock, nullptr, deadline);
    }
    Request request{buffers, wanted, wanted, std::ranges::find(buffers, nullptr) == buffers.end()};
    const auto withdraw = [this](Request*) {
        request_ = nullptr;
        if (sleepers_ != 0) changed_.notify_all();
    };
    const std::unique_ptr<Request, decltype(withdraw)> posted(request_ = &request, withdraw);
    serve(lock, request, patience, deadline, beat);
    return request.result;
}

SampleRing::Read SampleRing::acquire(std::span<const void*> buffers, std::size_t most, Duration timeout,
                                     SharedBeat* beat) {
    Lock lock(mutex_);
    const auto interrupted = interruptions_.watch();
    const auto deadline = Clock::now() + timeout;
    while (queuedSlots_ == 0) {
        takeTurn(lock, beat);
        if (queuedSlots_ != 0) break;
        if (interrupted() || Clock::now() >= deadline) return {};
        awaitNews(lock, beat, deadline);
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
