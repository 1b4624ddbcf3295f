#pragma once

#include "Soapy/streams/resampler.hpp"
#include "Soapy/streams/stream.hpp"
#include "devices/transmit/burst_queue.hpp"

namespace shortwave::soapy {

// The application's end of a stream to the transmitter or, if auxiliary, to the speaker.
class TransmitStream final : public Stream {
public:
    struct Write {
        std::size_t count = 0;
        std::optional<Duration> start;
        bool endsBurst = false;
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
    // 0, or the error to return.
    int awaitRoom(Duration timeout);
    void submit(const void* const* buffers, std::size_t offset, const Write& piece);
    void readSamples(const void* const* buffers, std::size_t offset, std::size_t count);
    void endBurst();

    Radio& radio_;
    const std::size_t mtu_;
    const std::shared_ptr<BurstQueue> queue_ = std::make_shared<BurstQueue>();
    Bytes directBuffers_;

    std::mutex mutex_;
    std::condition_variable activated_;
    bool accepting_ = false;
    bool closed_ = false;
    std::array<bool, 8> lent_{};
    double streamRate_ = 0;
    double hardwareRate_ = 0;
    bool mirror_ = false;
    std::optional<Resampler> resampler_;
    // Whether any of the present burst has reached the queue; the filter holds the first samples back.
    bool queued_ = false;
    std::optional<Duration> start_;
    std::vector<Sample> samples_;
    std::vector<Sample> resampled_;
};

}  // namespace shortwave::soapy
