#pragma once

#include <functional>
#include <optional>

#include "Soapy/streams/resampler.hpp"
#include "devices/sample_sink.hpp"

namespace shortwave::soapy {

// Turns blocks at a radio's rate into blocks at another, with their times and gaps carried over.
class BlockResampler {
public:
    using Handler = std::function<void(const SampleBlock&)>;

    BlockResampler(std::vector<std::size_t> channels, Handler handler);

    void push(const SampleBlock& block, double outputRate);
    // Passes on what has been pushed, but for what the filter still needs.
    void pump();
    // Passes on that too; the next block begins a new run.
    void finish(bool endsBurst = false);
    void discard() { lanes_.clear(); }

private:
    struct Lane {
        Resampler resampler;
        std::vector<Sample> input;
        std::vector<Sample> output;
    };
    // Output that stands for lost input.
    struct Hole {
        std::int64_t begin;
        std::int64_t end;
    };

    void begin(const SampleBlock& block, double outputRate);
    void bridge(std::int64_t missing);
    void emit(bool endsBurst);

    std::vector<std::size_t> channels_;
    Handler handler_;
    std::vector<Lane> lanes_;
    std::vector<Hole> holes_;
    std::int64_t firstInput_ = 0;
    SampleTime nextInput_;
    // The next block out, but for its samples.
    SampleBlock next_;
};

}  // namespace shortwave::soapy
