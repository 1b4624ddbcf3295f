#include "devices/rfspace/ad6620.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <stdexcept>

namespace shortwave::rfspace {
namespace {

using std::numbers::pi;

// The stop band, in dB, that a Kaiser window of this length reaches.
double firRejection(unsigned taps, unsigned decimation) {
    return std::min(100.0, 8 + 2.872 * (taps - 1) / decimation);
}

// The factoring whose weakest stage rejects aliases best.
Ad6620Design splitDivisor(unsigned divisor, unsigned taps) {
    Ad6620Design best;
    double bestRejection = 0;
    for (unsigned fir = 2; fir <= 32; ++fir) {
        for (unsigned cic5 = 32; cic5 >= 2; --cic5) {
            const unsigned cic2 = divisor / (fir * cic5);
            if (cic2 * cic5 * fir != divisor || cic2 < 2 || cic2 > 16) continue;
            const double rejection = std::min(
                {firRejection(taps, fir), 100 * std::log10(2.5 * fir - 1), 40 * std::log10(2.5 * cic5 * fir - 1)});
            if (rejection <= bestRejection) continue;
            bestRejection = rejection;
            best = {cic2, cic5, fir};
        }
    }
    if (best.fir == 0) throw std::invalid_argument("the AD6620 cannot divide by " + std::to_string(divisor));
    return best;
}

// `frequency` is a share of the converter's clock.
double cicResponse(const Ad6620Design& design, double frequency) {
    const auto stage = [](double cycles, unsigned length) {
        return std::abs(std::sin(pi * cycles * length) / (length * std::sin(pi * cycles)));
    };
    return std::pow(stage(frequency, design.cic2), 2) * std::pow(stage(frequency * design.cic2, design.cic5), 5);
}

// By its series, since not every standard library has the special functions.
double besselI0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; k < 50; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

std::vector<double> compensatedLowPass(const Ad6620Design& design, unsigned divisor, unsigned taps) {
    constexpr int points = 512;
    std::vector<double> filter(taps);
    const double middle = (taps - 1) / 2.0;
    for (int k = 0; k < points; ++k) {
        const double frequency = (k + 0.5) / points / (2.0 * divisor);
        const double weight = 1 / cicResponse(design, frequency);
        for (unsigned n = 0; n < taps; ++n)
            filter[n] += weight * std::cos(2 * pi * frequency * (n - middle) * design.cic2 * design.cic5);
    }
    const double beta = 0.1102 * (firRejection(taps, design.fir) - 8.7);
    for (unsigned n = 0; n < taps; ++n) filter[n] *= besselI0(beta * std::sqrt(1 - std::pow((n - middle) / middle, 2)));
    return filter;
}

}  // namespace

Ad6620Design designAd6620(unsigned divisor) {
    // The FIR does one tap for each clock.
    const unsigned taps = std::min(256U, divisor);
    Ad6620Design design = splitDivisor(divisor, taps);
    const unsigned growth2 = design.cic2 * design.cic2;
    const unsigned growth5 = design.cic5 * design.cic5 * design.cic5 * design.cic5 * design.cic5;
    design.cic2Scale = static_cast<unsigned>(std::bit_width(growth2 - 1)) - 2;
    design.cic5Scale = static_cast<unsigned>(std::bit_width(growth5 - 1)) - 5;
    const double cicGain = growth2 / std::exp2(design.cic2Scale + 2) * growth5 / std::exp2(design.cic5Scale + 5);

    const std::vector<double> filter = compensatedLowPass(design, divisor, taps);
    const double scale = 0x1p19 / cicGain / std::accumulate(filter.begin(), filter.end(), 0.0);
    for (const double tap : filter) design.taps.push_back(static_cast<std::int32_t>(std::lround(tap * scale)));
    return design;
}

std::vector<RegisterWrite> ad6620Registers(const Ad6620Design& design, unsigned gainDb) {
    constexpr std::uint32_t hold = 9;
    constexpr std::uint32_t run = 8;
    constexpr std::uint32_t bothDithers = 6;
    std::vector<RegisterWrite> writes{{ad6620ModeRegister, hold},
                                      {0x301, bothDithers},
                                      {0x305, design.cic2Scale},
                                      {0x306, design.cic2 - 1},
                                      {0x307, design.cic5Scale},
                                      {0x308, design.cic5 - 1},
                                      {0x309, 4 - gainDb / 6},
                                      {0x30A, design.fir - 1},
                                      {0x30B, 0},
                                      {0x30C, static_cast<std::uint32_t>(design.taps.size() - 1)},
                                      {0x30D, 0}};
    for (unsigned tap = 0; tap < design.taps.size(); ++tap)
        writes.push_back({tap, static_cast<std::uint32_t>(design.taps[tap])});
    writes.push_back({ad6620ModeRegister, run});
    return writes;
}

}  // namespace shortwave::rfspace
