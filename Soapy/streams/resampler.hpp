#pragma once

#include <memory>
#include <span>
#include <vector>

#include "Soapy/streams/decimator.hpp"
#include "devices/transmit/burst_store.hpp"

struct soxr;

namespace shortwave::soapy {

// One channel through libsoxr. Output sample 0 is the same instant as input sample 0; it only comes out later.
class Resampler final : public RateConverter {
public:
    Resampler(double inputRate, double outputRate);

    void process(std::span<const Sample> in, std::vector<Sample>& out) override;
    void finish(std::vector<Sample>& out) override;

private:
    void run(const Sample* in, std::size_t count, std::vector<Sample>& out);
    void runEngine(const Sample* in, std::size_t count, std::vector<Sample>& out);

    std::unique_ptr<soxr, void (*)(soxr*)> engine_;
    double ratio_ = 1;
    std::optional<Decimator> decimator_;
    std::vector<Sample> between_;
};

}  // namespace shortwave::soapy
