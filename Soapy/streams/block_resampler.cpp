#include "Soapy/streams/block_resampler.hpp"

#include <algorithm>
#include <bit>

#include "transport/samples/convert.hpp"

namespace shortwave::soapy {
namespace {

static_assert(std::endian::native == std::endian::little, "the filter's output is passed on as LittleFloat");

// Packets are too small to be worth a call to the filter each.
constexpr std::size_t gatherSamples = 2048;

}  // namespace

BlockResampler::BlockResampler(std::vector<std::size_t> channels, Handler handler)
    : channels_(std::move(channels)), handler_(std::move(handler)) {
    holes_.reserve(64);
}

void BlockResampler::push(const SampleBlock& block, double outputRate) {
    const std::int64_t missing = block.time.index - nextInput_.index;
    const bool bridgeable =
        block.time.sameRun(nextInput_) && missing >= 0 && static_cast<double>(missing) <= block.time.rate;
    if (block.beginsBurst || !bridgeable) finish();
    if (lanes_.empty()) {
        begin(block, outputRate);
    } else if (missing != 0) {
        bridge(missing);
    }
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
        std::vector<Sample>& input = lanes_[i].input;
        input.resize(input.size() + block.count);
        convert({block.format, block.first.at(channels_[i]), block.stride, block.count}, {1, block.conjugate},
                HostFormat::Cf32, &input[input.size() - block.count]);
    }
    nextInput_ = block.time.after(block.count);
    if (block.endsBurst) {
        finish(true);
    } else if (lanes_.front().input.size() >= gatherSamples) {
        pump();
    }
}

void BlockResampler::begin(const SampleBlock& block, double outputRate) {
    const double ratio = outputRate / block.time.rate;
    for (std::size_t i = 0; i < channels_.size(); ++i) {
        Lane& lane = lanes_.emplace_back(Lane{Resampler(block.time.rate, outputRate), {}, {}});
        lane.input.reserve(2 * gatherSamples);
        lane.output.reserve(static_cast<std::size_t>(std::min(ratio, 16.0) * 4 * gatherSamples) + gatherSamples);
    }
    holes_.clear();
    firstInput_ = block.time.index;
    next_ = {.channels = block.channels,
             .format = WireFormat::LittleFloat,
             .stride = sizeof(Sample),
             .time = {block.time.instant(), outputRate, 0},
             .beginsBurst = block.beginsBurst,
             .lostBefore = static_cast<std::size_t>(std::ceil(static_cast<double>(block.lostBefore) * ratio))};
}

// Zeros stand in for the loss, so that the samples after it stay on the same grid.
void BlockResampler::bridge(std::int64_t missing) {
    const auto toOutput = [&](std::int64_t input) -> std::int64_t {
        return std::llround(static_cast<long double>(input - firstInput_) * next_.time.rate / nextInput_.rate);
    };
    // A loss shorter than one output sample must still show.
    const std::int64_t first = toOutput(nextInput_.index);
    holes_.push_back({first, std::max(toOutput(nextInput_.index + missing), first + 1)});
    for (auto remaining = static_cast<std::size_t>(missing); remaining != 0;) {
        const std::size_t piece = std::min(remaining, gatherSamples);
        for (Lane& lane : lanes_) lane.input.resize(lane.input.size() + piece);
        remaining -= piece;
        pump();
    }
}

void BlockResampler::pump() {
    for (Lane& lane : lanes_) {
        lane.resampler.process(lane.input, lane.output);
        lane.input.clear();
    }
    emit(false);
}

void BlockResampler::finish(bool endsBurst) {
    for (Lane& lane : lanes_) {
        lane.resampler.process(lane.input, lane.output);
        lane.resampler.finish(lane.output);
    }
    emit(endsBurst);
    discard();
}

void BlockResampler::emit(bool endsBurst) {
    if (lanes_.empty()) return;
    std::int64_t& index = next_.time.index;
    const std::int64_t first = index;
    const std::int64_t end = first + std::ssize(lanes_.front().output);
    while (index < end) {
        if (!holes_.empty() && holes_.front().begin <= index) {
            index = std::clamp(holes_.front().end, index, end);
            if (index >= holes_.front().end) holes_.erase(holes_.begin());
            continue;
        }
        const std::int64_t until = holes_.empty() ? end : std::min(end, holes_.front().begin);
        for (std::size_t i = 0; i < lanes_.size(); ++i) {
            next_.first.at(channels_[i]) =
                reinterpret_cast<const Byte*>(&lanes_[i].output[static_cast<std::size_t>(index - first)]);
        }
        next_.count = static_cast<std::size_t>(until - index);
        next_.endsBurst = endsBurst && until == end;
        handler_(next_);
        next_.beginsBurst = false;
        index = until;
    }
    for (Lane& lane : lanes_) lane.output.clear();
}

}  // namespace shortwave::soapy
