#include "tests/support/signal.hpp"

#include <cmath>
#include <numbers>

namespace shortwave::test {

std::complex<double> componentAt(std::span<const Sample> samples, double rate, double hertz) {
    std::complex<double> sum;
    double weights = 0;
    const auto count = static_cast<double>(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const double weight = std::pow(std::sin(std::numbers::pi * (static_cast<double>(i) + 0.5) / count), 8);
        sum += std::complex<double>(samples[i]) *
               std::polar(weight, -2 * std::numbers::pi * hertz / rate * static_cast<double>(i));
        weights += weight;
    }
    return sum / std::max(weights, 1e-9);
}

double levelAt(std::span<const Sample> samples, double rate, double hertz) {
    return 20 * std::log10(std::abs(componentAt(samples, rate, hertz)) + 1e-15);
}

double purityAt(std::span<const Sample> samples, double rate, double hertz) {
    double power = 1e-30;
    for (const Sample sample : samples) power += std::norm(sample);
    return std::norm(componentAt(samples, rate, hertz)) * static_cast<double>(samples.size()) / power;
}

Samples tone(std::size_t count, double rate, double hertz, float amplitude) {
    Samples samples(count);
    for (std::size_t i = 0; i < count; ++i)
        samples[i] =
            Sample(std::polar<double>(amplitude, 2 * std::numbers::pi * hertz / rate * static_cast<double>(i)));
    return samples;
}

Samples trimmed(Samples samples) {
    while (!samples.empty() && samples.back() == Sample{}) samples.pop_back();
    return samples;
}

}  // namespace shortwave::test
