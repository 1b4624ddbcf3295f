// Setting up, starting and stopping streams.

#include <SoapySDR/Formats.h>

#include <thread>

#include "Soapy/device/device.hpp"
#include "Soapy/streams/receive_stream.hpp"
#include "Soapy/streams/transmit_stream.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

HostFormat hostFormatNamed(const std::string& name) {
    if (name == SOAPY_SDR_CS16) return HostFormat::Cs16;
    if (name == SOAPY_SDR_CS8) return HostFormat::Cs8;
    if (name == SOAPY_SDR_F32) return HostFormat::F32;
    return name == SOAPY_SDR_S16 ? HostFormat::S16 : HostFormat::Cf32;
}

Stream::Shape checkedShape(const Device& device, int direction, const std::string& format,
                           std::vector<size_t> channels) {
    if (channels.empty()) channels = {0};
    const char* const way = direction == SOAPY_SDR_RX ? "receive" : "transmit";
    const size_t available = device.getNumChannels(direction);
    if (available == 0) throw std::invalid_argument(fmt::format("this radio cannot {}", way));
    const auto kindOf = [&](size_t channel) { return device.getChannelInfo(direction, channel)["kind"]; };
    const std::string kind = kindOf(channels.front());
    for (const size_t channel : channels) {
        if (channel >= available) {
            throw std::invalid_argument(
                fmt::format("there is no {} channel {}; this radio has 0 to {}", way, channel, available - 1));
        }
        if (std::count(channels.begin(), channels.end(), channel) > 1)
            throw std::invalid_argument(fmt::format("channel {} is listed twice", channel));
        if (channel != channels.front() && (kindOf(channel) != kind || kind == "wideband")) {
            throw std::invalid_argument(fmt::format("channels {} ({}) and {} ({}) need separate streams",
                                                    channels.front(), kind, channel, kindOf(channel)));
        }
    }
    const auto formats = device.getStreamFormats(direction, channels.front());
    if (std::find(formats.begin(), formats.end(), format) == formats.end()) {
        throw std::invalid_argument(
            fmt::format("the format {} is not offered on this channel; use one of {}", format, join(formats)));
    }
    return {channels, hostFormatNamed(format), kind != "iq"};
}

}  // namespace

Device::Names Device::getStreamFormats(int direction, size_t channel) const {
    if (auxiliaryRate(direction, channel)) return {SOAPY_SDR_F32, SOAPY_SDR_S16};
    if (!tunerAt(direction, channel)) return {};
    if (direction == SOAPY_SDR_TX) return {SOAPY_SDR_CF32, SOAPY_SDR_CS16};
    return {SOAPY_SDR_CF32, SOAPY_SDR_CS16, SOAPY_SDR_CS8};
}

std::string Device::getNativeStreamFormat(int direction, size_t channel, double& fullScale) const {
    const bool auxiliary = auxiliaryRate(direction, channel).has_value();
    // Told that transmit is CF32, SDRangel writes floats of up to 32768.
    const bool sixteenBits = auxiliary || direction == SOAPY_SDR_TX || description_.sixteenBitsOnly;
    fullScale = sixteenBits ? 32768 : 1;
    if (auxiliary) return SOAPY_SDR_S16;
    if (!tunerAt(direction, channel)) return "";
    return sixteenBits ? SOAPY_SDR_CS16 : SOAPY_SDR_CF32;
}

StreamOptions Device::optionsFor(const Arguments& arguments) const {
    OptionValues values = options_;
    readArguments(values, arguments, Option::Scope::Stream, &description_);
    return static_cast<const StreamOptions&>(values);
}

SoapySDR::Stream* Device::setupStream(int direction, const std::string& format, const std::vector<size_t>& channels,
                                      const SoapySDR::Kwargs& args) {
    return addStream(direction, format, channels, args, time_);
}

SoapySDR::Stream* Device::addStream(int direction, const std::string& format, const std::vector<size_t>& channels,
                                    const SoapySDR::Kwargs& args, std::shared_ptr<TimeBase> time) {
    const Lock lock = lockControls();
    try {
        Stream::Shape shape = checkedShape(*this, direction, format, channels);
        shape.arguments = args;
        shape.time = std::move(time);
        checkKeys(args);
        const StreamOptions options = optionsFor(args);
        if (!birthplace_.isHere())
            throw std::invalid_argument("this device was opened before a fork, and only the parent can use it");
        if (direction == SOAPY_SDR_RX) {
            streams_.push_back(std::make_shared<ReceiveStream>(std::move(shape), *radio_, options));
        } else {
            const double rate = shape.auxiliary ? audioRate : controls_.wanted().tuning.transmitter.streamRate;
            streams_.push_back(std::make_shared<TransmitStream>(std::move(shape), *radio_, rate));
        }
    } catch (const std::invalid_argument& problem) {
        throw std::runtime_error(std::string("shortwave: ") + problem.what());
    } catch (const std::bad_alloc&) {
        throw std::runtime_error("shortwave: there is not enough memory for this stream; lower buffer_ms");
    }
    return reinterpret_cast<SoapySDR::Stream*>(streams_.back().get());
}

std::shared_ptr<Stream> Device::find(SoapySDR::Stream* handle) const {
    if (!birthplace_.isHere()) return nullptr;
    const std::scoped_lock lock(locks().controls);
    for (const auto& stream : streams_) {
        if (reinterpret_cast<SoapySDR::Stream*>(stream.get()) == handle) return stream;
    }
    return nullptr;
}

void Device::closeStream(SoapySDR::Stream* handle) {
    const std::shared_lock waiting(locks().waitingCalls);
    const auto stream = find(handle);
    if (!stream) return;
    stream->close();
    // Out of the list first, so that no other thread can activate it again.
    Lock lock(locks().controls);
    std::erase(streams_, stream);
    lock.unlock();
    deactivate(*stream);
}

std::shared_ptr<Stream> Device::activeRival(const Stream& stream) const {
    for (const auto& other : streams_) {
        if (other.get() == &stream || !other->active || other->transmits() != stream.transmits()) continue;
        const bool bothSpeakers = stream.transmits() && stream.shape.auxiliary && other->shape.auxiliary;
        const auto isWideband = [this](const Stream& one) {
            return !one.transmits() && getChannelInfo(SOAPY_SDR_RX, one.shape.channels.front())["kind"] == "wideband";
        };
        if (description_.oneWidebandAtATime && isWideband(stream) && isWideband(*other)) return other;
        if (bothSpeakers || (other->channels & stream.channels).any()) return other;
    }
    return nullptr;
}

int Device::activateStream(SoapySDR::Stream* handle, int flags, long long timeNs, size_t numElems) {
    const std::shared_lock waiting(locks().waitingCalls);
    const auto stream = find(handle);
    if (!stream) return SOAPY_SDR_STREAM_ERROR;
    // A transmit stream's writes have the time.
    const bool timed = (flags & SOAPY_SDR_HAS_TIME) != 0;
    if ((flags & SOAPY_SDR_WAIT_TRIGGER) != 0 || (timed && stream->transmits())) return SOAPY_SDR_NOT_SUPPORTED;

    Lock lock = lockControls();
    if (std::find(streams_.begin(), streams_.end(), stream) == streams_.end()) return SOAPY_SDR_STREAM_ERROR;
    if (stream->active && (stream->transmits() || (!timed && numElems == 0))) return 0;
    if (activeRival(*stream)) {
        log::error(
            "cannot activate a stream whose channels, or the radio's one wideband path, another active stream is "
            "using");
        return SOAPY_SDR_STREAM_ERROR;
    }
    Wanted& wanted = controls_.wanted();
    TimeBase& time = *stream->shape.time;
    anchorIfIdle(time);
    const auto start = [&] { return timed ? std::optional(time.toRadio(timeNs)) : std::nullopt; };
    // A radio's first packet may be late, so UTC is set by the promptest of many, before any sample is handed out.
    const bool settles = time.followsHost() && !wanted.needsRadio() && !stream->transmits() &&
                         wanted.settings.capture == Capture::Continuous;
    if (stream->active) stream->deactivate(wanted);
    if (!stream->transmits()) static_cast<ReceiveStream&>(*stream).plan(settles ? TimeBase::farOff : start(), numElems);
    stream->activate(wanted, optionsFor(stream->shape.arguments));
    stream->active = true;
    if (!stream->transmits() && !stream->shape.auxiliary)
        controls_.unifyRates(channelsSharingRate(stream->shape.channels.front()));
    const Revision revision = commit();
    lock.unlock();

    if (!await(revision)) {
        deactivate(*stream, true);
        return SOAPY_SDR_STREAM_ERROR;
    }
    if (settles) std::this_thread::sleep_for(150ms);
    // The start may have shown that the radio has another rate.
    const Lock again = lockControls();
    if (!settles || !stream->active) return 0;
    time.anchor();
    static_cast<ReceiveStream&>(*stream).plan(start(), numElems);
    static_cast<ReceiveStream&>(*stream).restart(wanted);
    return 0;
}

int Device::deactivateStream(SoapySDR::Stream* handle, int flags, long long /*timeNs*/) {
    const std::shared_lock waiting(locks().waitingCalls);
    const auto stream = find(handle);
    if (!stream) return SOAPY_SDR_STREAM_ERROR;
    if ((flags & SOAPY_SDR_HAS_TIME) != 0) return SOAPY_SDR_NOT_SUPPORTED;
    deactivate(*stream);
    return 0;
}

void Device::deactivate(Stream& stream, bool refused) {
    if (stream.active) stream.drain();
    Lock lock = lockControls();
    if (!stream.active.exchange(false)) return;
    stream.deactivate(controls_.wanted());
    // While other streams run, the radio keeps its rate: a change would cost them a gap.
    if (refused || !controls_.wanted().needsRadio()) controls_.planRates();
    const Revision revision = commit();
    lock.unlock();
    await(revision);
}

}  // namespace shortwave::soapy
