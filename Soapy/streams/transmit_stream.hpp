#pragma once

#include "Soapy/streams/stream.hpp"
#include "devices/transmit/burst_queue.hpp"
#include "transport/base/log.hpp"

namespace shortwave::soapy {

// The application's end of a stream to the transmitter or, if auxiliary, to the speaker. It converts; the radio's
// burst machine does the rest.
class TransmitStream final : public Stream {
public:
    struct Write {
        std::size_t count = 0;
        std::optional<Duration> start;
        bool endsBurst = false;
        // All of it or none, however long it is.
        bool whole = false;
    };

    TransmitStream(Shape shape, Radio& radio, double rate);

    [[nodiscard]] bool transmits() const override { return true; }
    [[nodiscard]] std::size_t mtu() const override { return mtu_; }
    [[nodiscard]] std::size_t bufferCount() const override { return lent_.size(); }
    [[nodiscard]] void* bufferAddress(std::size_t handle, std::size_t position) override;

    void activate(Wanted& wanted, const StreamOptions& options) override;
    void follow(const Wanted& wanted) override;
    void drain() override;
    void deactivate(Wanted& wanted) override;
    void close() override;

    int write(const void* const* buffers, const Write& request, Duration timeout);
    StreamResult acquire(void** buffers, Duration timeout);
    void release(std::size_t handle, const Write& request);
    StreamResult nextEvent(Duration timeout);

private:
    // These two give 0, or the error to return.
    int beginCall(Clock::time_point deadline);
    int awaitRoom(Clock::time_point deadline);
    // The same.
    int makeRoomForPacket(std::size_t count, Clock::time_point deadline);
    void submit(const void* const* buffers, std::size_t offset, const Write& piece);
    void endCall(const Write& request);
    void readSpeaker(const void* const* buffers, std::size_t offset);
    void readIq(const void* buffer, std::size_t offset);
    void judgeClipping();

    Radio& radio_;
    BurstQueue& queue_;
    const std::size_t mtu_;
    const std::shared_ptr<BurstEvents> events_ = std::make_shared<BurstEvents>();
    Bytes directBuffers_;

    std::mutex mutex_;
    std::condition_variable activated_;
    bool accepting_ = false;
    bool closed_ = false;
    std::array<bool, 8> lent_{};
    double streamRate_ = 0;
    double hardwareRate_ = 0;
    bool mirror_ = false;
    // Made here, since that takes too long for the radio's thread to wait.
    std::unique_ptr<RateConverter> spareConverter_;
    std::vector<Sample> samples_;

    // Of the present burst, or its last second.
    std::size_t judged_ = 0;
    std::size_t clipped_ = 0;
    log::Once clippingWarning_;
};

}  // namespace shortwave::soapy
