// Reading and writing samples.

#include "Soapy/device/device.hpp"
#include "Soapy/streams/receive_stream.hpp"
#include "Soapy/streams/transmit_stream.hpp"

namespace shortwave::soapy {
namespace {

template <typename Kind>
std::shared_ptr<Kind> as(const std::shared_ptr<Stream>& stream) {
    const bool matches = stream && stream->transmits() == std::is_same_v<Kind, TransmitStream>;
    return matches ? std::static_pointer_cast<Kind>(stream) : nullptr;
}

// Some applications never initialise their flags, so a time of 0 means "now".
TransmitStream::Write toWrite(const Stream& stream, size_t count, int flags, long long timeNs) {
    const bool timed = (flags & SOAPY_SDR_HAS_TIME) != 0 && timeNs != 0;
    return {count, timed ? std::optional(stream.shape.time->toRadio(timeNs)) : std::nullopt,
            (flags & SOAPY_SDR_END_BURST) != 0, (flags & SOAPY_SDR_ONE_PACKET) != 0};
}

}  // namespace

size_t Device::getStreamMTU(SoapySDR::Stream* handle) const {
    const auto stream = find(handle);
    return stream ? stream->mtu() : 0;
}

int Device::finishRead(ReceiveStream& stream, const StreamResult& result, int& flags, long long& timeNs) {
    flags = result.flags;
    timeNs = stream.shape.time->toDevice((flags & SOAPY_SDR_HAS_TIME) != 0 ? result.time : radio_->now());
    if (stream.burstIsComplete()) deactivate(stream);
    return result.code;
}

int Device::readStream(SoapySDR::Stream* handle, void* const* buffs, size_t numElems, int& flags, long long& timeNs,
                       long timeoutUs) {
    const std::shared_lock waiting(locks().waitingCalls);
    flags = 0;
    const auto stream = as<ReceiveStream>(find(handle));
    if (!stream) return SOAPY_SDR_STREAM_ERROR;
    return finishRead(*stream, stream->read(buffs, numElems, boundedTimeout(timeoutUs)), flags, timeNs);
}

int Device::writeStream(SoapySDR::Stream* handle, const void* const* buffs, size_t numElems, int& flags,
                        long long timeNs, long timeoutUs) {
    const std::shared_lock waiting(locks().waitingCalls);
    const auto stream = as<TransmitStream>(find(handle));
    const bool lacksSamples =
        stream && numElems != 0 && (buffs == nullptr || (buffs[0] == nullptr && !stream->shape.auxiliary));
    if (!stream || lacksSamples) return SOAPY_SDR_STREAM_ERROR;
    return stream->write(buffs, toWrite(*stream, numElems, flags, timeNs), boundedTimeout(timeoutUs));
}

int Device::readStreamStatus(SoapySDR::Stream* handle, size_t& chanMask, int& flags, long long& timeNs,
                             long timeoutUs) {
    const std::shared_lock waiting(locks().waitingCalls);
    flags = 0;
    // A receive stream's events come with its samples.
    const auto stream = as<TransmitStream>(find(handle));
    if (!stream) return SOAPY_SDR_NOT_SUPPORTED;
    const StreamResult event = stream->nextEvent(boundedTimeout(timeoutUs));
    chanMask = stream->channels.to_ulong();
    flags = event.flags;
    timeNs = stream->shape.time->toDevice(event.time);
    return event.code;
}

size_t Device::getNumDirectAccessBuffers(SoapySDR::Stream* handle) {
    const auto stream = find(handle);
    return stream ? stream->bufferCount() : 0;
}

int Device::getDirectAccessBufferAddrs(SoapySDR::Stream* handle, size_t buffer, void** buffs) {
    const auto stream = find(handle);
    if (!stream || buffer >= stream->bufferCount()) return SOAPY_SDR_STREAM_ERROR;
    for (size_t position = 0; position < stream->shape.channels.size(); ++position)
        buffs[position] = stream->bufferAddress(buffer, position);
    return 0;
}

int Device::acquireReadBuffer(SoapySDR::Stream* handle, size_t& buffer, const void** buffs, int& flags,
                              long long& timeNs, long timeoutUs) {
    const std::shared_lock waiting(locks().waitingCalls);
    flags = 0;
    const auto stream = as<ReceiveStream>(find(handle));
    if (!stream) return SOAPY_SDR_STREAM_ERROR;
    const StreamResult result = stream->acquire(buffs, boundedTimeout(timeoutUs));
    buffer = result.handle;
    return finishRead(*stream, result, flags, timeNs);
}

void Device::releaseReadBuffer(SoapySDR::Stream* handle, size_t buffer) {
    if (const auto stream = as<ReceiveStream>(find(handle))) stream->release(buffer);
}

int Device::acquireWriteBuffer(SoapySDR::Stream* handle, size_t& buffer, void** buffs, long timeoutUs) {
    const std::shared_lock waiting(locks().waitingCalls);
    const auto stream = as<TransmitStream>(find(handle));
    if (!stream) return SOAPY_SDR_STREAM_ERROR;
    const StreamResult result = stream->acquire(buffs, boundedTimeout(timeoutUs));
    buffer = result.handle;
    return result.code;
}

void Device::releaseWriteBuffer(SoapySDR::Stream* handle, size_t buffer, size_t numElems, int& flags,
                                long long timeNs) {
    const std::shared_lock waiting(locks().waitingCalls);
    if (const auto stream = as<TransmitStream>(find(handle)))
        stream->release(buffer, toWrite(*stream, numElems, flags, timeNs));
}

}  // namespace shortwave::soapy
