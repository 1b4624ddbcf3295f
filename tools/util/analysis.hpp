#pragma once

#include <span>
#include <vector>

#include "transport/samples/sample_format.hpp"

namespace shortwave::util {

struct Peak {
    double hertz;
    double dbfs;
};

// Levels in dBFS, from the lowest frequency up.
struct Spectrum {
    std::vector<double> levels;
    double lowest = 0;
    double binWidth = 1;

    // The average over as many transforms of `size` as the samples hold.
    static Spectrum ofComplex(std::span<const Sample> samples, std::size_t size, double centre, double rate);
    // For samples with no imaginary part: from 0 to half the rate.
    static Spectrum ofReal(std::span<const Sample> samples, double rate);

    [[nodiscard]] double highest() const { return lowest + binWidth * static_cast<double>(levels.size()); }
    [[nodiscard]] double noiseFloor() const;
    // The strongest level within a few bins.
    [[nodiscard]] double levelAt(double hertz) const;
    // Well above the noise, strongest first.
    [[nodiscard]] std::vector<Peak> peaks(std::size_t most) const;
};

}  // namespace shortwave::util
