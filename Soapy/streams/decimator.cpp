#include "Soapy/streams/decimator.hpp"

#include <numbers>

#include "Soapy/streams/rates.hpp"

namespace shortwave::soapy {
namespace {

// A Kaiser window of this shape, and this many output samples to each side, is 118 dB down from half the output rate.
constexpr double kaiserShape = 12.1;
constexpr std::size_t reach = 39;

// Some standard libraries lack std::cyl_bessel_i.
double besselI0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-12 * sum; ++k) sum += term *= x * x / (4.0 * k * k);
    return sum;
}

}  // namespace

Decimator::Decimator(std::size_t factor) : factor_(factor), taps_(2 * reach * factor + 1), history_(reach * factor) {
    constexpr double bandwidth = (usableShare + 1) / 2;
    const auto step = 1 / static_cast<double>(factor);
    for (std::size_t i = 0; i < taps_.size(); ++i) {
        const double time = static_cast<double>(i) * step - reach;
        const double angle = std::numbers::pi * bandwidth * time;
        const double window = besselI0(kaiserShape * std::sqrt(std::max(1 - time * time / (reach * reach), 0.0)));
        taps_[i] = bandwidth * step * (angle != 0 ? std::sin(angle) / angle : 1) * window / besselI0(kaiserShape);
    }
    history_.reserve(taps_.size() + 8192);
}

void Decimator::process(std::span<const Sample> in, std::vector<Sample>& out) {
    history_.insert(history_.end(), in.begin(), in.end());
    std::size_t first = 0;
    for (; first + taps_.size() <= history_.size(); first += factor_) {
        std::complex<double> sum;
        for (std::size_t i = 0; i < taps_.size(); ++i) sum += taps_[i] * std::complex<double>(history_[first + i]);
        out.emplace_back(sum);
    }
    history_.erase(history_.begin(), history_.begin() + static_cast<std::ptrdiff_t>(first));
}

void Decimator::finish(std::vector<Sample>& out) {
    history_.resize(history_.size() + reach * factor_);
    process({}, out);
}

}  // namespace shortwave::soapy
