#pragma once

#include "Soapy/streams/receive_sink.hpp"
#include "Soapy/streams/stream.hpp"

namespace shortwave::soapy {

// The application's end of a receive stream.
class ReceiveStream final : public Stream {
public:
    ReceiveStream(Shape shape, Radio& radio, const StreamOptions& options);

    [[nodiscard]] bool transmits() const override { return false; }
    [[nodiscard]] std::size_t mtu() const override { return SampleRing::slotSamples; }
    [[nodiscard]] std::size_t bufferCount() const override { return ring().slotCount(); }
    [[nodiscard]] void* bufferAddress(std::size_t handle, std::size_t position) override {
        return ring().address(handle, position);
    }

    // For the next activation: the time of its first sample, and how many to give in all, 0 being no limit.
    void plan(std::optional<Duration> start, std::size_t burst);
    // Drops what waits, and begins as planned.
    void restart(const Wanted& wanted);
    void activate(Wanted& wanted, const StreamOptions& options) override;
    void follow(const Wanted& wanted) override;
    void deactivate(Wanted& wanted) override;
    void close() override { ring().interrupt(true); }

    void awaitSamples(Duration timeout) { ring().awaitSamples(timeout); }
    StreamResult read(void* const* buffers, std::size_t count, Duration timeout);
    StreamResult acquire(const void** buffers, Duration timeout);
    void release(std::size_t handle) { ring().release(handle); }
    [[nodiscard]] bool burstIsComplete() const { return remaining_ == 0; }

private:
    static constexpr std::size_t endless = std::numeric_limits<std::size_t>::max();

    [[nodiscard]] SampleRing& ring() const { return sink_->ring(); }
    [[nodiscard]] double rateIn(const Wanted& wanted) const;
    [[nodiscard]] std::vector<double> frequenciesIn(const Wanted& wanted) const;
    StreamResult translate(const SampleRing::Read& read);

    Radio& radio_;
    // Shared with the radio's loop, which may let go of it after the stream has closed.
    std::shared_ptr<ReceiveSink> sink_;
    StreamOptions options_;
    std::optional<Duration> start_;
    std::atomic<std::size_t> remaining_ = endless;
    double rate_ = 0;
    Capture capture_ = Capture::Continuous;
    std::vector<double> frequencies_;
};

}  // namespace shortwave::soapy
