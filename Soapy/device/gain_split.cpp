#include "Soapy/device/gain_split.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace shortwave::soapy {

double nearest(std::span<const double> values, double target) {
    const auto above = std::lower_bound(values.begin(), values.end(), target);
    if (above == values.begin()) return values.front();
    if (above == values.end()) return values.back();
    const double below = *std::prev(above);
    return target - below <= *above - target ? below : *above;
}

std::vector<double> splitGain(std::span<const GainElement> elements, double total) {
    std::vector<std::vector<double>> splits{{}};
    for (const GainElement& element : elements) {
        std::vector<std::vector<double>> longer;
        for (const auto& split : splits) {
            for (const double step : element.steps) longer.emplace_back(split).push_back(step);
        }
        splits = std::move(longer);
    }
    const auto cost = [total](const std::vector<double>& split) {
        double use = 0;
        for (std::size_t i = 0; i < split.size(); ++i) use += std::abs(split[i]) * static_cast<double>(i + 1);
        return std::pair(std::abs(std::accumulate(split.begin(), split.end(), 0.0) - total), use);
    };
    return *std::min_element(splits.begin(), splits.end(),
                             [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
}

}  // namespace shortwave::soapy
