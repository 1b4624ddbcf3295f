#include "Soapy/streams/receive_stream.hpp"

#include "Soapy/streams/rates.hpp"

namespace shortwave::soapy {
namespace {

// How long a read tries to fill its request once samples are flowing.
constexpr Duration readPatience = 100ms;
constexpr Duration silenceBeforeError = 30s;
// More overruns the buffer of rx_sdr.
constexpr std::size_t mostBytesPerRead = 131072 * sizeof(Sample);

std::size_t depthFor(double rate, const StreamOptions& options) {
    // The reader also has to take in what the driver was holding back when its stall ended.
    return static_cast<std::size_t>(std::min(rate, highestResampledRate) * (options.bufferMs + 2 * options.latencyMs) /
                                    1000);
}

// The rate may change at any time, so there is room for the highest.
std::size_t greatestDepth(const Stream::Shape& shape, const StreamOptions& options) {
    constexpr double gibibyte = 1U << 30U;
    const std::size_t depth = depthFor(highestResampledRate, options);
    const double size = static_cast<double>(depth * shape.channels.size() * sizeOf(shape.format)) / gibibyte;
    if (size <= 1) return depth;
    throw std::invalid_argument(fmt::format(
        "buffer_ms={} would reserve {:.2f} GiB for this stream, and the limit is 1 GiB; use at most {:.0f}, or fewer "
        "channels",
        options.bufferMs, size, std::floor((options.bufferMs + 2 * options.latencyMs) / size - 2 * options.latencyMs)));
}

}  // namespace

ReceiveStream::ReceiveStream(Shape streamShape, Radio& radio, const StreamOptions& options)
    : Stream(std::move(streamShape)),
      radio_(radio),
      sink_(std::make_shared<ReceiveSink>(shape.channels, shape.format, greatestDepth(shape, options),
                                          radio.readings().lostSamples)) {}

double ReceiveStream::rateIn(const Wanted& wanted) const {
    const Description& radio = radio_.description();
    const std::size_t channel = shape.channels.front();
    return shape.auxiliary ? radio.aux[channel - radio.receivers()].rate : wanted.tuning.receivers[channel].streamRate;
}

std::vector<double> ReceiveStream::frequenciesIn(const Wanted& wanted) const {
    std::vector<double> frequencies;
    for (const std::size_t channel : shape.channels) {
        if (!shape.auxiliary) frequencies.push_back(wanted.tuning.receivers[channel].frequency);
    }
    return frequencies;
}

void ReceiveStream::plan(std::optional<Duration> start, std::size_t burst) {
    start_ = start;
    remaining_ = burst != 0 ? burst : endless;
}

void ReceiveStream::activate(Wanted& wanted, const StreamOptions& options) {
    options_ = options;
    wanted.routes.push_back(
        {channels, sink_, fromSeconds(options.latencyMs / 1000), std::size_t{options.socketKb} * 1024});
    ring().setFillGaps(options.gaps == Gaps::Zeros);
    // The rate is settled only once every stream's needs are known.
    rate_ = 0;
}

void ReceiveStream::follow(const Wanted& wanted) {
    const Settings& settings = wanted.settings;
    const auto slice = wanted.slices.find(shape.channels.front());
    if (!shape.auxiliary)
        sink_->setScaling(slice != wanted.slices.end() ? slice->second : scalingOf(settings), wanted.removeDc);
    std::vector<double> frequencies = frequenciesIn(wanted);
    const bool flush = options_.retune == Retune::Flush && frequencies != frequencies_;
    frequencies_ = std::move(frequencies);
    if (flush || rateIn(wanted) != rate_ || settings.capture != capture_) restart(wanted);
}

void ReceiveStream::restart(const Wanted& wanted) {
    rate_ = rateIn(wanted);
    capture_ = wanted.settings.capture;
    // A capture comes as fast as the link allows, whatever its rate.
    ring().setDepth(depthFor(capture_ == Capture::Continuous ? rate_ : highestResampledRate, options_));
    sink_->restart(rate_, wanted.revision, start_);
}

void ReceiveStream::deactivate(Wanted& wanted) {
    std::erase_if(wanted.routes, [&](const Route& route) { return route.sink == sink_; });
    sink_->stop();
    remaining_ = endless;
    ring().interrupt(false);
}

StreamResult ReceiveStream::read(void* const* buffers, std::size_t count, Duration timeout) {
    const std::size_t wanted = std::min({count, mostBytesPerRead / sizeOf(shape.format), remaining_.load()});
    if (wanted == 0) return {};
    return translate(ring().read({buffers, shape.channels.size()}, wanted, readPatience, timeout, &radio_.beat()));
}

StreamResult ReceiveStream::acquire(const void** buffers, Duration timeout) {
    if (burstIsComplete()) return {};
    return translate(ring().acquire({buffers, shape.channels.size()}, remaining_, timeout, &radio_.beat()));
}

StreamResult ReceiveStream::translate(const SampleRing::Read& read) {
    switch (read.outcome) {
        case SampleRing::Outcome::Timeout:
            return {active && radio_.readings().silence() > silenceBeforeError ? SOAPY_SDR_STREAM_ERROR
                                                                               : SOAPY_SDR_TIMEOUT};
        case SampleRing::Outcome::Gap: return {SOAPY_SDR_OVERFLOW, SOAPY_SDR_HAS_TIME, read.time};
        case SampleRing::Outcome::Samples: break;
    }
    std::size_t remaining = remaining_;
    if (remaining != endless)
        remaining_.compare_exchange_strong(remaining, remaining - std::min(remaining, read.count));
    const int endFlag = read.endsBurst || burstIsComplete() ? SOAPY_SDR_END_BURST : 0;
    return {static_cast<int>(read.count), SOAPY_SDR_HAS_TIME | endFlag, read.time, read.slot};
}

}  // namespace shortwave::soapy
