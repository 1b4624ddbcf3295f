#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/sim/air.hpp"

namespace shortwave::bench {

// Checks a stream of the emulator's counting pattern: each sample must be the one that its time names, on every
// channel, and every break must have been announced by exactly one OVERFLOW.
class CountAudit {
public:
    struct Gap {
        std::int64_t byTime;
        // Negative if the radio began counting again.
        std::int64_t byCount;
    };

    // `receivers` has the radio's own number for each channel.
    CountAudit(double rate, std::vector<unsigned> receivers) : rate_(rate), receivers_(std::move(receivers)) {}

    void overflow() {
        if (std::exchange(announced_, true)) fault("two OVERFLOWs came with no samples between");
    }

    void samples(long long timeNs, std::span<const std::span<const Sample>> channels) {
        const auto first = static_cast<std::int64_t>(countOf(channels[0][0]));
        const std::int64_t size = std::ssize(channels[0]);
        for (std::size_t channel = 0; channel < channels.size(); ++channel) {
            for (std::int64_t i = 0; i < size; ++i) {
                if (channels[channel][i] != sim::countingSample(first + i, receivers_[channel]))
                    return fault("a sample is out of place within a read");
            }
        }
        if (last_) {
            const Gap gap{samplesIn(Duration(timeNs - last_->timeNs), rate_) - last_->size,
                          unwrap(first - last_->first - last_->size)};
            if (announced_) gaps.push_back(gap);
            if (!announced_ && (gap.byTime != 0 || gap.byCount != 0))
                fault("a break was not announced: " + std::to_string(gap.byTime) + " by time, " +
                      std::to_string(gap.byCount) + " by count");
            if (gap.byTime < 0) fault("time ran backwards");
        }
        announced_ = false;
        last_ = {timeNs, first, size};
        delivered += static_cast<std::uint64_t>(size);
    }

    static std::uint64_t countOf(Sample sample) {
        const auto bits = [](float value) { return static_cast<std::uint64_t>(std::lround(value * 32768) + 16384); };
        return bits(sample.real()) | (bits(sample.imag()) & 0x7FFU) << 15U;
    }

    std::vector<Gap> gaps;
    std::uint64_t delivered = 0;
    // The first thing that was wrong.
    std::string problem;

private:
    struct Read {
        long long timeNs;
        std::int64_t first;
        std::int64_t size;
    };

    static std::int64_t unwrap(std::int64_t step) {
        return std::llround(std::remainder(static_cast<double>(step), sim::countingPeriod));
    }

    void fault(const std::string& what) {
        if (problem.empty()) problem = what;
    }

    double rate_;
    std::vector<unsigned> receivers_;
    std::optional<Read> last_;
    bool announced_ = false;
};

}  // namespace shortwave::bench
