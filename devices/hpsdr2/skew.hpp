#pragma once

#include <optional>
#include <vector>

#include "devices/sample_sink.hpp"

// Receivers on one converter and one frequency hear the same noise, whatever their oscillators' phases. So the lag at
// which their powers agree is how far their streams are apart. Both measurements give nothing unless that lag is clear.
namespace shortwave::hpsdr2 {

// Whether the packets of a synchronous pair begin with the second receiver's sample.
std::optional<bool> pairIsSwapped(ByteView samples);

class SkewFinder {
public:
    // For each channel from the lowest: its sample n + lag is of the same instant as the lowest one's sample n.
    using Lags = std::vector<std::int64_t>;

    std::optional<Lags> add(const SampleBlock& block, std::int64_t index);

private:
    std::vector<std::vector<double>> powers_;
    std::int64_t nextIndex_ = 0;
};

}  // namespace shortwave::hpsdr2
