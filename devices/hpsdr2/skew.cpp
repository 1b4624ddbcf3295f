#include "devices/hpsdr2/skew.hpp"

#include <algorithm>

#include "devices/hpsdr2/wire.hpp"
#include "transport/samples/convert.hpp"

namespace shortwave::hpsdr2 {
namespace {

// What a buffer may hold, and a first packet that was lost.
constexpr std::size_t longestLag = 2 * ddcSamples;
constexpr std::size_t comparedSamples = 256;

void appendPowers(std::vector<double>& powers, const Byte* first, std::size_t stride, std::size_t count) {
    std::array<Sample, ddcSamples> samples;
    convert({WireFormat::Big24, first, stride, count}, {}, HostFormat::Cf32, samples.data());
    for (const Sample sample : std::span(samples).first(count))
        powers.push_back(std::norm(std::complex<double>(sample)));
}

// The variance of the difference, so that an offset in one receiver does not count.
double disagreement(std::span<const double> one, std::span<const double> other) {
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 0; i < one.size(); ++i) {
        const double difference = one[i] - other[i] - (one[0] - other[0]);
        sum += difference;
        squares += difference * difference;
    }
    return squares - sum * sum / static_cast<double>(one.size());
}

std::optional<std::size_t> positionOf(std::span<const double> piece, std::span<const double> whole) {
    std::vector<std::pair<double, std::size_t>> fits;
    for (std::size_t position = 0; position + piece.size() <= whole.size(); ++position)
        fits.emplace_back(disagreement(piece, whole.subspan(position)), position);
    std::partial_sort(fits.begin(), fits.begin() + 2, fits.end());
    return 4 * fits[0].first < fits[1].first ? std::optional(fits[0].second) : std::nullopt;
}

}  // namespace

std::optional<bool> pairIsSwapped(ByteView samples) {
    constexpr std::size_t size = sizeOf(WireFormat::Big24);
    std::vector<double> even;
    std::vector<double> odd;
    appendPowers(even, samples.data(), 2 * size, ddcSamples / 2);
    appendPowers(odd, &samples[size], 2 * size, ddcSamples / 2 - 1);
    const auto position = positionOf(odd, even);
    return position ? std::optional(*position == 1) : std::nullopt;
}

std::optional<SkewFinder::Lags> SkewFinder::add(const SampleBlock& block, std::int64_t index) {
    if (std::exchange(nextIndex_, index + static_cast<std::int64_t>(block.count)) != index) powers_.clear();
    powers_.resize(block.channels.count());
    for (std::size_t channel = 0, lane = 0; channel < mostChannels; ++channel) {
        if (block.channels[channel]) appendPowers(powers_[lane++], block.first[channel], block.stride, block.count);
    }
    constexpr std::size_t needed = comparedSamples + 2 * longestLag;
    if (powers_.front().size() < needed) return std::nullopt;

    const auto powers = std::exchange(powers_, {});
    Lags lags{0};
    for (const auto& other : std::span(powers).subspan(1)) {
        const auto position =
            positionOf(std::span(powers.front()).subspan(longestLag, comparedSamples), std::span(other).first(needed));
        if (!position) return std::nullopt;
        lags.push_back(static_cast<std::int64_t>(*position) - static_cast<std::int64_t>(longestLag));
    }
    return lags;
}

}  // namespace shortwave::hpsdr2
