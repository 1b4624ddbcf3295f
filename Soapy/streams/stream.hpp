#pragma once

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>

#include <algorithm>
#include <atomic>
#include <span>

#include "Soapy/options/options.hpp"
#include "Soapy/streams/time_base.hpp"

namespace shortwave::soapy {

// No call waits longer than this, whatever it is given: some applications cannot stop until it returns.
inline Duration boundedTimeout(long microseconds) {
    return std::chrono::microseconds(std::clamp(microseconds, 0L, 1'000'000L));
}

// What a stream call gives back beside its return value.
struct StreamResult {
    int code = SOAPY_SDR_TIMEOUT;
    int flags = 0;
    Duration time{};
    std::size_t handle = 0;
};

// What receive and transmit streams have in common. Times are the radio's; the device shifts them by `time`.
class Stream {
public:
    struct Shape {
        std::vector<std::size_t> channels;
        HostFormat format;
        // Wideband, microphone or speaker.
        bool auxiliary;
        Arguments arguments{};
        std::shared_ptr<TimeBase> time{};
    };

    explicit Stream(Shape streamShape) : shape(std::move(streamShape)) {
        for (const std::size_t channel : shape.channels) channels.set(channel);
    }
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    virtual ~Stream() = default;

    [[nodiscard]] virtual bool transmits() const = 0;
    [[nodiscard]] virtual std::size_t mtu() const = 0;
    [[nodiscard]] virtual std::size_t bufferCount() const = 0;
    [[nodiscard]] virtual void* bufferAddress(std::size_t handle, std::size_t position) = 0;

    // Adds the stream to the wanted state, whose revision is the one that will carry it.
    virtual void activate(Wanted& wanted, const StreamOptions& options) = 0;
    // Called after each change to the wanted state while the stream is active.
    virtual void follow(const Wanted& wanted) = 0;
    // Lets what has been written go out. It may wait, so the device's lock is not held.
    virtual void drain() {}
    virtual void deactivate(Wanted& wanted) = 0;
    // No call blocks after this.
    virtual void close() = 0;

    const Shape shape;
    ChannelSet channels;
    std::atomic<bool> active = false;
};

}  // namespace shortwave::soapy
