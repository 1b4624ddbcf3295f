#pragma once

#include <algorithm>
#include <vector>

#include "devices/sample_sink.hpp"
#include "transport/samples/convert.hpp"

namespace shortwave::soapy {

// Takes the mean of about the last second out of one channel.
class DcRemover {
public:
    // The result lasts until the next call.
    const SampleBlock& apply(const SampleBlock& block, std::size_t channel) {
        samples_.resize(block.count);
        convert({block.format, block.first.at(channel), block.stride, block.count}, {}, HostFormat::Cf32,
                samples_.data());
        for (Sample& sample : samples_) {
            // At first it is the mean of all so far, which settles at once.
            span_ = std::min(span_ + 1, block.time.rate);
            mean_ += (std::complex<double>(sample) - mean_) / span_;
            sample -= Sample(mean_);
        }
        result_ = block;
        result_.format = WireFormat::LittleFloat;
        result_.stride = sizeof(Sample);
        result_.carry(channel, reinterpret_cast<const Byte*>(samples_.data()));
        return result_;
    }

private:
    std::complex<double> mean_;
    double span_ = 0;
    std::vector<Sample> samples_;
    SampleBlock result_;
};

}  // namespace shortwave::soapy
