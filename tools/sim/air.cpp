#include "tools/sim/air.hpp"

#include <algorithm>
#include <numbers>

namespace shortwave::sim {
namespace {

constexpr double turn = 2 * std::numbers::pi;

double amplitudeAt(double decibels) {
    return std::pow(10, decibels / 20);
}

std::uint32_t scrambled(std::uint64_t value) {
    value *= 0x9E3779B97F4A7C15U;
    return static_cast<std::uint32_t>((value ^ value >> 32U) * 0x9E3779B97F4A7C15U >> 32U);
}

// Roughly Gaussian, with unit variance.
float nextNoise(std::uint32_t& state) {
    state ^= state << 13U;
    state ^= state >> 17U;
    state ^= state << 5U;
    const auto sum = (state & 255U) + (state >> 8U & 255U) + (state >> 16U & 255U) + (state >> 24U);
    return (static_cast<float>(sum) - 510) / 147.8F;
}

}  // namespace

std::vector<Carrier> usualCarriers() {
    return {
        {7.110e6, -40},
        // Morse, a two-tone test in the lower sideband, and a broadcaster with a 1 kHz tone.
        {7.088e6, -52, "", true},
        {7.0973e6, -62},
        {7.0961e6, -62},
        {7.150e6, -46},
        {7.149e6, -56},
        {7.151e6, -56},
        {0.999e6, -44},
        {3.573e6, -55},
        {10e6, -48},
        {14.100e6, -45},
        {21.150e6, -60},
        {28.200e6, -65},
    };
}

double Path::amplitudeOf(const Carrier& carrier) const {
    if (!carrier.socket.empty() && carrier.socket != socket) return 0;
    if (socket.empty()) return 0;
    return amplitudeAt(carrier.dbfs + gainDb - (carrier.hertz < lowest || carrier.hertz > highest ? 60 : 0));
}

bool Path::overloaded(const Config& config) const {
    return std::any_of(config.carriers.begin(), config.carriers.end(),
                       [&](const Carrier& carrier) { return amplitudeOf(carrier) > 1; });
}

void Downconverter::restart() {
    oscillatorCycles_ = 0;
    next_ = 0;
}

void Downconverter::generate(std::uint64_t first, std::span<Sample> out) {
    if (config_->counting) {
        for (std::size_t i = 0; i < out.size(); ++i) out[i] = countingSample(first + i, receiver_);
        return;
    }
    Path heard = path;
    if (config_->quirks.gainStuck) heard.gainDb = 0;
    const auto noise = static_cast<float>(scale * amplitudeAt(config_->noiseDbfs + heard.gainDb) / std::numbers::sqrt2);
    const std::uint64_t source = std::hash<std::string>()(path.socket) + std::hash<double>()(frequency);
    for (std::size_t i = 0; i < out.size(); ++i) {
        std::uint32_t state = scrambled(source + first + i);
        out[i] = {noise * nextNoise(state), noise * nextNoise(state)};
    }

    oscillatorCycles_ =
        std::fmod(oscillatorCycles_ + frequency * static_cast<double>(first - std::exchange(next_, first)) / rate, 1);
    const double seconds = static_cast<double>(first) / rate;
    for (const Carrier& carrier : config_->carriers) {
        const double apparent = carrier.hertz / (1 + config_->clockPpm * 1e-6);
        const bool keyUp = carrier.keyed && std::fmod(seconds, 0.5) > 0.3;
        if (std::abs(apparent - frequency) >= rate / 2 || keyUp) continue;
        const double cycles = std::fmod(apparent * seconds, 1) - oscillatorCycles_ + heard.phaseDegrees / 360;
        std::complex<double> value = std::polar(scale * std::min(heard.amplitudeOf(carrier), 1.0), turn * cycles);
        const std::complex<double> step = std::polar(1.0, turn * (apparent - frequency) / rate);
        for (Sample& sample : out) {
            sample += Sample(value);
            value = {value.real() * step.real() - value.imag() * step.imag(),
                     value.real() * step.imag() + value.imag() * step.real()};
        }
    }
    if (config_->quirks.mirrored)
        std::transform(out.begin(), out.end(), out.begin(), [](Sample sample) { return std::conj(sample); });
}

void captureConverter(const Config& config, const Path& path, double clock, std::uint64_t frame, std::size_t first,
                      std::span<float> out) {
    auto noise = static_cast<std::uint32_t>(frame * 2654435761U + first * 40503U) | 1U;
    for (std::size_t i = 0; i < out.size(); ++i) {
        // In steps of 16, since some converters have only 12 bits.
        out[i] = config.counting ? static_cast<float>((first + i + 7 * frame) % 2048) / 2048 : nextNoise(noise) / 8192;
    }
    for (const Carrier& carrier : config.counting ? std::span<const Carrier>() : config.carriers) {
        const double amplitude = path.amplitudeOf(carrier);
        for (std::size_t i = 0; i < out.size(); ++i)
            out[i] +=
                static_cast<float>(amplitude * std::cos(turn * carrier.hertz / clock * static_cast<double>(first + i)));
    }
}

float microphoneSample(const Config& config, std::uint64_t n) {
    return config.counting ? static_cast<float>(n & 0x7FFFU) / 32768
                           : static_cast<float>(0.25 * std::sin(turn * static_cast<double>(n % 48) / 48));
}

std::uint32_t quantise(float value, unsigned bits) {
    const auto top = static_cast<float>(1U << (bits - 1));
    const float scaled = std::clamp(value * top, -top, top - 1);
    return static_cast<std::uint32_t>(
        static_cast<std::int32_t>(static_cast<double>(scaled) + (scaled < 0 ? -0.5 : 0.5)));
}

float fromWord(std::uint64_t word, unsigned bits) {
    const auto top = static_cast<float>(1U << (bits - 1));
    return static_cast<float>(word) / top - (bitOf(word, bits - 1) ? 2.0F : 0.0F);
}

}  // namespace shortwave::sim
