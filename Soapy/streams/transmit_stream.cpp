#include "Soapy/streams/transmit_stream.hpp"

#include "Soapy/streams/resampler.hpp"

namespace shortwave::soapy {
namespace {

// A WSPR message fits.
constexpr Duration longestPacket = 120s;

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
    : Stream(std::move(streamShape)),
      radio_(radio),
      queue_(shape.auxiliary ? radio.speakerQueue() : radio.transmitQueue()),
      mtu_(mtuFor(rate)) {
    directBuffers_.resize(lent_.size() * shape.channels.size() * mtu_ * sizeOf(shape.format));
}

void* TransmitStream::bufferAddress(std::size_t handle, std::size_t position) {
    return &directBuffers_[(handle * shape.channels.size() + position) * mtu_ * sizeOf(shape.format)];
}

void TransmitStream::activate(Wanted& wanted, const StreamOptions& /*options*/) {
    (shape.auxiliary ? wanted.speaker : wanted.transmit) = true;
    events_->clear();
    queue_.activate(events_);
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
    if (streamRate != streamRate_ || hardwareRate != hardwareRate_) spareConverter_.reset();
    streamRate_ = streamRate;
    hardwareRate_ = hardwareRate;
    queue_.with([&](BurstMachine& machine) { machine.follow(wanted.revision, streamRate, hardwareRate); });
}

void TransmitStream::drain() {
    {
        const std::scoped_lock lock(mutex_);
        if (!std::exchange(accepting_, false)) return;
        judgeClipping();
        queue_.with([](BurstMachine& machine) { machine.finish(); });
    }
    events_->interrupt(false);
    // A burst timed for later than this is cancelled.
    if (radio_.readings().connected()) queue_.awaitSent(radio_.now() + BurstStore::depthTime, 1s);
}

void TransmitStream::deactivate(Wanted& wanted) {
    (shape.auxiliary ? wanted.speaker : wanted.transmit) = false;
    const std::scoped_lock lock(mutex_);
    accepting_ = false;
    queue_.with([](BurstMachine& machine) { machine.deactivate(); });
}

void TransmitStream::close() {
    events_->interrupt(true);
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    activated_.notify_all();
}

int TransmitStream::beginCall(Clock::time_point deadline) {
    std::unique_lock lock(mutex_);
    activated_.wait_until(lock, deadline, [&] { return accepting_ || closed_; });
    if (!accepting_) return SOAPY_SDR_TIMEOUT;
    queue_.with([](BurstMachine& machine) { machine.beginCall(Clock::now()); });
    return 0;
}

int TransmitStream::awaitRoom(Clock::time_point deadline) {
    const BurstQueue::Room room = queue_.awaitRoom(deadline - Clock::now());
    if (room == BurstQueue::Room::Ready) return 0;
    if (room == BurstQueue::Room::Timeout) return SOAPY_SDR_TIMEOUT;
    // Blocking is what paces the writer, and some retry at once.
    std::unique_lock lock(mutex_);
    activated_.wait_until(lock, std::min(deadline, Clock::now() + 5ms), [&] { return closed_; });
    return SOAPY_SDR_STREAM_ERROR;
}

int TransmitStream::makeRoomForPacket(std::size_t count, Clock::time_point deadline) try {
    if (const int error = awaitRoom(deadline)) return error;
    const std::scoped_lock lock(mutex_);
    const double seconds = static_cast<double>(count) / streamRate_;
    if (seconds > toSeconds(longestPacket)) {
        log::error("a write with ONE_PACKET may last {} s, and this one lasts {:.1f} s; nothing of it is sent",
                   longestPacket / 1s, seconds);
        return SOAPY_SDR_STREAM_ERROR;
    }
    queue_.with([&](BurstMachine& machine) { machine.reserve(fromSeconds(seconds)); });
    return 0;
} catch (const std::bad_alloc&) {
    log::error("there is not enough memory for this write with ONE_PACKET; nothing of it is sent");
    return SOAPY_SDR_STREAM_ERROR;
}

int TransmitStream::write(const void* const* buffers, const Write& request, Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    const std::size_t total = std::min<std::size_t>(request.count, std::numeric_limits<int>::max());
    std::size_t done = 0;
    int error = beginCall(total != 0 ? deadline : Clock::now());
    if (error != 0) return total != 0 ? error : 0;
    if (total == 0) submit(buffers, 0, request);
    while (done < total) {
        if (!request.whole) error = awaitRoom(deadline);
        if (request.whole && done == 0) error = makeRoomForPacket(total, deadline);
        if (error != 0) break;
        const std::size_t count = std::min(total - done, mtu_);
        submit(buffers, done,
               {count, done == 0 ? request.start : std::nullopt, request.endsBurst && done + count == total});
        done += count;
    }
    if (error != SOAPY_SDR_TIMEOUT || done != 0) endCall({total, std::nullopt, request.endsBurst, request.whole});
    return done != 0 ? static_cast<int>(done) : error;
}

void TransmitStream::readSpeaker(const void* const* buffers, std::size_t offset) {
    const std::size_t leftChannel = radio_.description().transmitter ? 1 : 0;
    for (std::size_t position = 0; position < shape.channels.size(); ++position) {
        const Sample side = shape.channels[position] == leftChannel ? Sample{1, 0} : Sample{0, 1};
        for (std::size_t i = 0; i < samples_.size() && buffers[position] != nullptr; ++i)
            samples_[i] += side * valueAt(buffers[position], shape.format, offset + i);
    }
}

// Clipped before the resampler, which would spread one huge sample over hundreds.
void TransmitStream::readIq(const void* buffer, std::size_t offset) {
    for (std::size_t i = 0; i < samples_.size(); ++i) {
        const float imaginary = valueAt(buffer, shape.format, 2 * (offset + i) + 1);
        const Sample sample{valueAt(buffer, shape.format, 2 * (offset + i)), mirror_ ? -imaginary : imaginary};
        samples_[i] = limitMagnitude(sample);
        // A full-scale tone is a little over from rounding alone.
        if (std::norm(sample) > 1.002F) ++clipped_;
    }
    judged_ += samples_.size();
}

void TransmitStream::judgeClipping() {
    if (clipped_ * 100 > judged_ && clippingWarning_.first()) {
        log::warning(
            "{:.0f}% of the transmit samples are clipped, which splatters; keep their magnitude within 1.0 in CF32, or "
            "32768 in CS16",
            100.0 * static_cast<double>(clipped_) / static_cast<double>(judged_));
    }
    judged_ = clipped_ = 0;
}

void TransmitStream::submit(const void* const* buffers, std::size_t offset, const Write& piece) {
    const std::scoped_lock lock(mutex_);
    if (!accepting_) return;
    samples_.assign(piece.count, {});
    if (piece.count != 0 && shape.auxiliary) readSpeaker(buffers, offset);
    if (piece.count != 0 && !shape.auxiliary) readIq(buffers[0], offset);
    if (piece.endsBurst || static_cast<double>(judged_) >= streamRate_) judgeClipping();
    if (streamRate_ != hardwareRate_ && !spareConverter_)
        spareConverter_ = std::make_unique<Resampler>(streamRate_, hardwareRate_);
    queue_.with([&](BurstMachine& machine) {
        machine.write({samples_, piece.start, piece.endsBurst}, spareConverter_, Clock::now());
    });
}

void TransmitStream::endCall(const Write& request) {
    const std::scoped_lock lock(mutex_);
    if (!accepting_) return;
    // Of any other write, only a little is taken.
    const Duration length = std::min(durationOf(static_cast<std::int64_t>(request.count), streamRate_),
                                     request.whole ? longestPacket : Duration(2s));
    queue_.with([&](BurstMachine& machine) { machine.endCall(length, request.endsBurst, Clock::now()); });
}

StreamResult TransmitStream::acquire(void** buffers, Duration timeout) {
    const auto deadline = Clock::now() + timeout;
    if (const int error = beginCall(deadline)) return {error};
    if (const int error = awaitRoom(deadline)) return {error};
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
    const Write piece{std::min(request.count, mtu_), request.start, request.endsBurst};
    submit(buffers.data(), 0, piece);
    endCall(piece);
    lock.lock();
    lent_.at(handle) = false;
}

StreamResult TransmitStream::nextEvent(Duration timeout) {
    const auto event = events_->await(timeout);
    if (!event) return {};
    switch (event->kind) {
        case BurstEvent::Kind::Ended: return {0, SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST, event->time};
        case BurstEvent::Kind::Underflow: return {SOAPY_SDR_UNDERFLOW, SOAPY_SDR_HAS_TIME, event->time};
        case BurstEvent::Kind::Late: return {SOAPY_SDR_TIME_ERROR, SOAPY_SDR_HAS_TIME, event->time};
        case BurstEvent::Kind::Dropped: break;
    }
    return {SOAPY_SDR_STREAM_ERROR, SOAPY_SDR_HAS_TIME, event->time};
}

}  // namespace shortwave::soapy
