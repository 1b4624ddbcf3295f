#include "Soapy/streams/transmit_stream.hpp"

namespace shortwave::soapy {
namespace {

// Long enough for an application that writes 100 ms at a time.
constexpr Duration queueTime = 150ms;

// Near 5 ms, since some applications wait only 10 ms for a write.
std::size_t mtuFor(double rate) {
    constexpr std::size_t granule = 256;
    return std::max<std::size_t>(static_cast<std::size_t>(std::lround(rate * 0.005 / granule)), 1) * granule;
}

float valueAt(const void* buffer, HostFormat format, std::size_t index) {
    if (format == HostFormat::Cs16 || format == HostFormat::S16) {
        return static_cast<float>(static_cast<const std::int16_t*>(buffer)[index]) / 32768;
    }
    // Far enough to clip, and finite, so that one bad value cannot poison the filter.
    constexpr float limit = 1e6F;
    const float value = static_cast<const float*>(buffer)[index];
    return std::isnan(value) ? 0 : std::clamp(value, -limit, limit);
}

}  // namespace

TransmitStream::TransmitStream(Shape streamShape, Radio& radio, double rate)
    : Stream(std::move(streamShape)), radio_(radio), mtu_(mtuFor(rate)) {
    directBuffers_.resize(lent_.size() * shape.channels.size() * mtu_ * sizeOf(shape.format));
}

void* TransmitStream::bufferAddress(std::size_t handle, std::size_t position) {
    return &directBuffers_[(handle * shape.channels.size() + position) * mtu_ * sizeOf(shape.format)];
}

void TransmitStream::activate(Wanted& wanted, const StreamOptions& /*options*/) {
    (shape.auxiliary ? wanted.speaker : wanted.transmit) = queue_;
    queue_->clear();
    follow(wanted);
    const std::scoped_lock lock(mutex_);
    accepting_ = true;
    activated_.notify_all();
}

void TransmitStream::follow(const Wanted& wanted) {
    const std::scoped_lock lock(mutex_);
    const TransmitterState& state = wanted.tuning.transmitter;
    const double streamRate = shape.auxiliary ? audioRate : state.streamRate;
    const double hardwareRate = shape.auxiliary ? audioRate : state.hardwareRate;
    mirror_ = wanted.settings.mirror;
    if (streamRate == streamRate_ && hardwareRate == hardwareRate_) return;
    // Samples queued for another rate would go out at the wrong pitch.
    if (hardwareRate != hardwareRate_) queue_->dropBursts();
    resampler_.reset();
    streamRate_ = streamRate;
    hardwareRate_ = hardwareRate;
    queue_->setDepth(static_cast<std::size_t>(samplesIn(queueTime, hardwareRate)));
}

void TransmitStream::drain() {
    {
        const std::scoped_lock lock(mutex_);
        accepting_ = false;
        endBurst();
    }
    queue_->interrupt(false);
    // A burst timed for later than this is cancelled.
    if (radio_.readings().connected()) queue_->awaitSent(radio_.now() + queueTime, 1s);
}

void TransmitStream::deactivate(Wanted& wanted) {
    (shape.auxiliary ? wanted.speaker : wanted.transmit).reset();
    const std::scoped_lock lock(mutex_);
    accepting_ = false;
    queue_->clear();
}

void TransmitStream::close() {
    queue_->interrupt(true);
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    activated_.notify_all();
}

int TransmitStream::awaitRoom(Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    std::unique_lock lock(mutex_);
    activated_.wait_until(lock, deadline, [&] { return accepting_ || closed_; });
    if (!accepting_) return SOAPY_SDR_TIMEOUT;
    lock.unlock();
    const BurstQueue::Room room = queue_->awaitRoom(deadline - Clock::now());
    if (room == BurstQueue::Room::Ready) return 0;
    if (room == BurstQueue::Room::Timeout) return SOAPY_SDR_TIMEOUT;
    // Blocking is what paces the writer, and some retry at once.
    lock.lock();
    activated_.wait_until(lock, std::min(deadline, Clock::now() + 5ms), [&] { return closed_; });
    return SOAPY_SDR_STREAM_ERROR;
}

int TransmitStream::write(const void* const* buffers, const Write& request, Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    const std::size_t total = std::min<std::size_t>(request.count, std::numeric_limits<int>::max());
    std::size_t done = 0;
    int error = 0;
    while (done < total && error == 0) {
        error = awaitRoom(deadline - Clock::now());
        if (error != 0) break;
        const std::size_t count = std::min(total - done, mtu_);
        submit(buffers, done,
               {count, done == 0 ? request.start : std::nullopt, request.endsBurst && done + count == total});
        done += count;
    }
    const bool endsRefusedBurst = error == SOAPY_SDR_STREAM_ERROR && done == 0;
    if (request.endsBurst && (total == 0 || endsRefusedBurst)) submit(buffers, 0, {0, std::nullopt, true});
    return done != 0 ? static_cast<int>(done) : error;
}

void TransmitStream::readSamples(const void* const* buffers, std::size_t offset, std::size_t count) {
    samples_.assign(count, {});
    for (std::size_t i = 0; i < count && !shape.auxiliary; ++i) {
        const float imaginary = valueAt(buffers[0], shape.format, 2 * (offset + i) + 1);
        samples_[i] = {valueAt(buffers[0], shape.format, 2 * (offset + i)), mirror_ ? -imaginary : imaginary};
    }
    const std::size_t leftChannel = radio_.description().transmitter ? 1 : 0;
    for (std::size_t position = 0; position < shape.channels.size() && shape.auxiliary; ++position) {
        const Sample side = shape.channels[position] == leftChannel ? Sample{1, 0} : Sample{0, 1};
        for (std::size_t i = 0; i < count; ++i)
            samples_[i] += side * valueAt(buffers[position], shape.format, offset + i);
    }
}

void TransmitStream::submit(const void* const* buffers, std::size_t offset, const Write& piece) {
    const std::scoped_lock lock(mutex_);
    if (!accepting_) return;
    // If the radio's side has ended the burst, the filter holds what is left of it.
    if (queued_ && !queue_->burstIsOpen()) {
        resampler_.reset();
        queued_ = false;
    }
    if (!queued_ && !start_) start_ = piece.start;
    readSamples(buffers, offset, piece.count);
    if (streamRate_ != hardwareRate_) {
        if (!resampler_) resampler_.emplace(streamRate_, hardwareRate_);
        resampled_.clear();
        resampler_->process(samples_, resampled_);
    }
    const auto& ready = streamRate_ != hardwareRate_ ? resampled_ : samples_;
    if (!ready.empty()) {
        queue_->push(ready, std::exchange(start_, std::nullopt));
        queued_ = true;
    }
    if (piece.endsBurst) endBurst();
}

void TransmitStream::endBurst() {
    if (resampler_ && (!queued_ || queue_->burstIsOpen())) {
        resampled_.clear();
        resampler_->finish(resampled_);
        queue_->push(resampled_, start_);
    }
    resampler_.reset();
    start_.reset();
    queued_ = false;
    queue_->endBurst();
}

StreamResult TransmitStream::acquire(void** buffers, Duration timeout) {
    if (const int error = awaitRoom(timeout)) return {error};
    const std::scoped_lock lock(mutex_);
    const auto handle = static_cast<std::size_t>(std::find(lent_.begin(), lent_.end(), false) - lent_.begin());
    if (handle == lent_.size()) return {SOAPY_SDR_TIMEOUT};
    lent_.at(handle) = true;
    for (std::size_t position = 0; position < shape.channels.size(); ++position)
        buffers[position] = bufferAddress(handle, position);
    return {.code = static_cast<int>(mtu_), .handle = handle};
}

void TransmitStream::release(std::size_t handle, const Write& request) {
    std::unique_lock lock(mutex_);
    if (handle >= lent_.size() || !lent_.at(handle)) return;
    lock.unlock();
    const std::array<const void*, 2> buffers{bufferAddress(handle, 0),
                                             bufferAddress(handle, shape.channels.size() - 1)};
    submit(buffers.data(), 0, {std::min(request.count, mtu_), request.start, request.endsBurst});
    lock.lock();
    lent_.at(handle) = false;
}

StreamResult TransmitStream::nextEvent(Duration timeout) {
    const auto event = queue_->awaitEvent(timeout);
    if (!event) return {};
    switch (event->kind) {
        case BurstEvent::Kind::Ended: return {0, SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST, event->time};
        case BurstEvent::Kind::Underflow: return {SOAPY_SDR_UNDERFLOW, SOAPY_SDR_HAS_TIME, event->time};
        case BurstEvent::Kind::Late: return {SOAPY_SDR_TIME_ERROR, SOAPY_SDR_HAS_TIME, event->time};
        case BurstEvent::Kind::Latched: break;
    }
    return {SOAPY_SDR_STREAM_ERROR, SOAPY_SDR_HAS_TIME, event->time};
}

}  // namespace shortwave::soapy
