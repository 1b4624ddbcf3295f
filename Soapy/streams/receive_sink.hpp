#pragma once

#include <atomic>

#include "Soapy/streams/block_resampler.hpp"
#include "Soapy/streams/dc_remover.hpp"
#include "transport/samples/sample_ring.hpp"

namespace shortwave::soapy {

// The radio's end of a receive stream: converts blocks straight into the ring, and turns jumps in their time
// into gaps.
class ReceiveSink final : public SampleSink {
public:
    ReceiveSink(std::vector<std::size_t> channels, HostFormat format, std::size_t greatestDepth,
                std::atomic<std::uint64_t>& lostSamples);

    SampleRing& ring() { return ring_; }

    // Only radios with one receiver have an offset to remove.
    void setScaling(Scaling scaling, bool removeDc);
    // Empties the ring, and takes nothing more until the samples reflect `revision` and `start` has come.
    void restart(double rate, Revision revision, std::optional<Duration> start);
    void stop();

    void write(const SampleBlock& block) override;
    void publish() override;

private:
    void writeOnceCurrent(const SampleBlock& block);
    void forward(const SampleBlock& raw);
    void store(const SampleBlock& block);
    void noteDiscontinuity(const SampleBlock& block);

    const std::vector<std::size_t> channels_;
    // Each one's first sample in the piece that is being converted.
    std::vector<const Byte*> firsts_;
    const HostFormat format_;
    std::atomic<std::uint64_t>& lostSamples_;
    SampleRing ring_;

    std::mutex mutex_;
    BlockResampler resampler_;
    Scaling scaling_;
    std::optional<DcRemover> dcRemover_;
    // 0 while stopped.
    double rate_ = 0;
    std::optional<Revision> awaitedRevision_;
    std::optional<Duration> notBefore_;
    std::optional<SampleTime> expected_;
};

}  // namespace shortwave::soapy
