#include "Soapy/streams/receive_sink.hpp"

#include <algorithm>

#include "transport/samples/convert.hpp"

namespace shortwave::soapy {

ReceiveSink::ReceiveSink(std::vector<std::size_t> channels, HostFormat format, std::size_t greatestDepth,
                         std::atomic<std::uint64_t>& lostSamples)
    : channels_(std::move(channels)),
      firsts_(channels_.size()),
      format_(format),
      lostSamples_(lostSamples),
      ring_({channels_.size(), sizeOf(format), greatestDepth}),
      resampler_(channels_, [this](const SampleBlock& block) { store(block); }) {}

void ReceiveSink::setScaling(Scaling scaling, bool removeDc) {
    const std::scoped_lock lock(mutex_);
    scaling_ = scaling;
    if (removeDc != dcRemover_.has_value()) dcRemover_ = removeDc ? std::optional(DcRemover{}) : std::nullopt;
}

void ReceiveSink::restart(double rate, Revision revision, std::optional<Duration> start) {
    const std::scoped_lock lock(mutex_);
    rate_ = rate;
    awaitedRevision_ = revision;
    notBefore_ = start.value_or(Duration::min());
    expected_.reset();
    resampler_.discard();
    ring_.clear();
}

void ReceiveSink::stop() {
    restart(0, 0, std::nullopt);
}

void ReceiveSink::write(const SampleBlock& block) {
    const std::scoped_lock lock(mutex_);
    if (rate_ == 0) return;
    if (notBefore_) return writeOnceCurrent(block);
    forward(block);
}

void ReceiveSink::writeOnceCurrent(const SampleBlock& block) {
    if (block.currency.revision < awaitedRevision_) return;
    Duration from = notBefore_.value_or(Duration::min());
    if (std::exchange(awaitedRevision_, std::nullopt)) from = std::max(from, block.currency.from);
    notBefore_ = from;
    const Duration early = std::max(from, block.time.instant()) - block.time.instant();
    const auto skipped = static_cast<std::size_t>(samplesIn(early, block.time.rate));
    const bool isWholeFrame = block.beginsBurst && block.endsBurst;
    if (skipped >= block.count || (skipped != 0 && isWholeFrame)) return;

    SampleBlock rest = block;
    for (const std::size_t channel : channels_) rest.first.at(channel) += skipped * block.stride;
    rest.count -= skipped;
    rest.time = block.time.after(skipped);
    rest.lostBefore = 0;
    notBefore_.reset();
    forward(rest);
}

void ReceiveSink::forward(const SampleBlock& raw) {
    const SampleBlock& block = dcRemover_ ? dcRemover_->apply(raw, channels_.front()) : raw;
    if (block.time.rate != rate_) return resampler_.push(block, rate_);
    resampler_.finish();
    store(block);
}

void ReceiveSink::store(const SampleBlock& block) {
    if (block.beginsBurst || block.time != expected_) noteDiscontinuity(block);
    expected_ = block.time.after(block.count);
    const Scaling scaling{scaling_.gain, scaling_.conjugate != block.conjugate};
    const auto fill = [&](std::span<void* const> places, std::size_t done, std::size_t count) {
        for (std::size_t i = 0; i < channels_.size(); ++i) firsts_[i] = block.first[channels_[i]] + done * block.stride;
        convertChannels({block.format, firsts_, block.stride, count}, scaling, format_, places);
    };
    if (!ring_.write(block.time, block.count, block.endsBurst, fill)) lostSamples_ += block.count;
}

void ReceiveSink::noteDiscontinuity(const SampleBlock& block) {
    if (block.beginsBurst) {
        lostSamples_ += block.lostBefore;
        if (block.lostBefore != 0) ring_.noteGap(std::nullopt);
    } else if (expected_ && expected_->sameRun(block.time) && block.time.index > expected_->index) {
        const auto missing = static_cast<std::size_t>(block.time.index - expected_->index);
        lostSamples_ += missing;
        ring_.noteGap(missing);
    } else if (expected_) {
        const std::int64_t estimate = samplesIn(block.time.instant() - expected_->instant(), rate_);
        lostSamples_ += static_cast<std::uint64_t>(std::max<std::int64_t>(estimate, 1));
        ring_.noteGap(std::nullopt);
    }
}

void ReceiveSink::publish() {
    {
        const std::scoped_lock lock(mutex_);
        resampler_.pump();
    }
    ring_.publish();
}

}  // namespace shortwave::soapy
