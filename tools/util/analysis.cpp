#include "tools/util/analysis.hpp"

#include <kiss_fft.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <numeric>

namespace shortwave::util {
namespace {

constexpr std::ptrdiff_t lobeBins = 4;
constexpr double silence = -200;

// Blackman-Harris, scaled so that a full-scale carrier reads 0 dBFS.
std::vector<float> windowOf(std::size_t size) {
    std::vector<float> window(size);
    for (std::size_t i = 0; i < size; ++i) {
        const double angle = 2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(size);
        const double shape =
            0.35875 - 0.48829 * std::cos(angle) + 0.14128 * std::cos(2 * angle) - 0.01168 * std::cos(3 * angle);
        window[i] = static_cast<float>(shape / 0.35875 / static_cast<double>(size));
    }
    return window;
}

}  // namespace

Spectrum Spectrum::ofComplex(std::span<const Sample> samples, std::size_t size, double centre, double rate) {
    const std::unique_ptr<kiss_fft_state, void (*)(void*)> plan(
        kiss_fft_alloc(static_cast<int>(size), 0, nullptr, nullptr), &std::free);
    const std::vector<float> window = windowOf(size);
    std::vector<kiss_fft_cpx> in(size);
    std::vector<kiss_fft_cpx> out(size);
    Spectrum spectrum{std::vector<double>(size), centre - rate / 2, rate / static_cast<double>(size)};
    const std::size_t transforms = samples.size() / size;
    for (std::size_t transform = 0; transform < transforms; ++transform) {
        for (std::size_t i = 0; i < size; ++i)
            in[i] = {samples[transform * size + i].real() * window[i],
                     samples[transform * size + i].imag() * window[i]};
        kiss_fft(plan.get(), in.data(), out.data());
        for (std::size_t i = 0; i < size; ++i)
            spectrum.levels[(i + size / 2) % size] +=
                std::norm(Sample(out[i].r, out[i].i)) / static_cast<double>(transforms);
    }
    for (double& level : spectrum.levels) level = std::max(10 * std::log10(level), silence);
    return spectrum;
}

Spectrum Spectrum::ofReal(std::span<const Sample> samples, double rate) {
    Spectrum spectrum = ofComplex(samples, std::min<std::size_t>(samples.size(), 16384), 0, rate);
    spectrum.levels.erase(spectrum.levels.begin(), spectrum.levels.begin() + std::ssize(spectrum.levels) / 2);
    spectrum.lowest = 0;
    // Half of a real carrier lies in the part left out.
    for (double& level : spectrum.levels) level += 20 * std::log10(2.0);
    return spectrum;
}

double Spectrum::noiseFloor() const {
    std::vector<double> sorted = levels;
    std::nth_element(sorted.begin(), sorted.begin() + std::ssize(sorted) / 2, sorted.end());
    return sorted[sorted.size() / 2];
}

double Spectrum::levelAt(double hertz) const {
    const std::ptrdiff_t bin = std::lround((hertz - lowest) / binWidth);
    if (bin < 0 || bin >= std::ssize(levels)) return silence;
    return *std::max_element(levels.begin() + std::max<std::ptrdiff_t>(bin - lobeBins, 0),
                             levels.begin() + std::min(bin + lobeBins + 1, std::ssize(levels)));
}

std::vector<Peak> Spectrum::peaks(std::size_t most) const {
    // The window's own side lobes are 92 dB down.
    const double threshold = std::max(noiseFloor() + 18, *std::max_element(levels.begin(), levels.end()) - 80);
    std::vector<Peak> found;
    for (std::size_t bin = 1; bin + 1 < levels.size(); ++bin) {
        const double hertz = lowest + binWidth * static_cast<double>(bin);
        if (levels[bin] < threshold || levels[bin] < levelAt(hertz) || levels[bin] == levels[bin - 1]) continue;
        // The top of a parabola through the three highest bins.
        const double slope = levels[bin - 1] - levels[bin + 1];
        const double shift = slope / 2 / (levels[bin - 1] - 2 * levels[bin] + levels[bin + 1]);
        found.push_back({hertz + shift * binWidth, levels[bin] - slope * shift / 4});
    }
    std::sort(found.begin(), found.end(), [](Peak a, Peak b) { return a.dbfs > b.dbfs; });
    found.resize(std::min(found.size(), most));
    return found;
}

}  // namespace shortwave::util
