#include "Soapy/streams/resampler.hpp"

#include <soxr.h>

#include <stdexcept>
#include <string>

#include "Soapy/streams/rates.hpp"

namespace shortwave::soapy {

Resampler::Resampler(double inputRate, double outputRate) : engine_(nullptr, &soxr_delete) {
    if (outputRate < lowestPromptRate) {
        outputRate *= static_cast<double>(
            decimator_.emplace(static_cast<std::size_t>(std::ceil(lowestPromptRate / outputRate))).factor());
        between_.reserve(4096);
    }
    ratio_ = outputRate / inputRate;
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, SOXR_ROLLOFF_SMALL | SOXR_HI_PREC_CLOCK);
    // No wider than the radios' own passband, which keeps the filter short and its delay small.
    quality.passband_end = usableShare + 0.01;
    soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
    runtime.log2_min_dft_size = 8;
    soxr_error_t error = nullptr;
    engine_.reset(soxr_create(inputRate, outputRate, 2, &error, nullptr, &quality, &runtime));
    if (error != nullptr) throw std::runtime_error(std::string("cannot resample: ") + error);
}

void Resampler::process(std::span<const Sample> in, std::vector<Sample>& out) {
    if (!in.empty()) run(in.data(), in.size(), out);
}

void Resampler::finish(std::vector<Sample>& out) {
    run(nullptr, 0, out);
    if (decimator_) decimator_->finish(out);
}

void Resampler::run(const Sample* in, std::size_t count, std::vector<Sample>& out) {
    if (!decimator_) return runEngine(in, count, out);
    between_.clear();
    runEngine(in, count, between_);
    decimator_->process(between_, out);
}

void Resampler::runEngine(const Sample* in, std::size_t count, std::vector<Sample>& out) {
    // The filter works in blocks, so one call may give much more or less than its share.
    const std::size_t room = static_cast<std::size_t>(static_cast<double>(count) * ratio_) + 256;
    for (std::size_t made = room; made == room; count = 0) {
        const std::size_t before = out.size();
        out.resize(before + room);
        made = 0;
        soxr_process(engine_.get(), in, count, nullptr, &out[before], room, &made);
        out.resize(before + made);
    }
}

}  // namespace shortwave::soapy
