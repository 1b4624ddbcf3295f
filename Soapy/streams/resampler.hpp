#pragma once

#include <memory>
#include <span>
#include <vector>

#include "transport/samples/sample_format.hpp"

struct soxr;

namespace shortwave::soapy {

// One channel through libsoxr. Output sample 0 is the same instant as input sample 0; it only comes out later.
class Resampler {
public:
    Resampler(double inputRate, double outputRate);

    // Both append to `out`. Nothing may follow finish().
    void process(std::span<const Sample> in, std::vector<Sample>& out);
    void finish(std::vector<Sample>& out);

private:
    void run(const Sample* in, std::size_t count, std::vector<Sample>& out);

    std::unique_ptr<soxr, void (*)(soxr*)> engine_;
    double ratio_;
};

}  // namespace shortwave::soapy
