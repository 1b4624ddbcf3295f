#pragma once

#include <functional>

#include "tools/sim/config.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave::sim {

// The counting pattern: sample n of a receiver, in steps of 1/32768. It survives every format but CS8.
constexpr std::uint64_t countingPeriod = std::uint64_t{1} << 26U;

inline Sample countingSample(std::uint64_t n, unsigned receiver) {
    const auto level = [](std::uint64_t bits) { return static_cast<float>(static_cast<int>(bits) - 16384) / 32768; };
    return {level(n & 0x7FFFU), level((n >> 15U & 0x7FFU) | (receiver & 15U) << 11U)};
}

// What lies between the air and a converter.
struct Path {
    std::string socket = "ANT1";
    double gainDb = 0;
    // The filters' passband; the rest is 60 dB down.
    double lowest = -1e12;
    double highest = 1e12;
    // The second converter's cable is longer.
    double phaseDegrees = 0;

    [[nodiscard]] double amplitudeOf(const Carrier& carrier) const;
    [[nodiscard]] bool overloaded(const Config& config) const;
};

// One receiver: an oscillator and a perfect filter. A carrier above the oscillator is at positive frequency.
// Receivers on one socket and one frequency hear the same noise.
class Downconverter {
public:
    Downconverter(const Config& config, unsigned receiver) : config_(&config), receiver_(receiver) {}

    // By the radio's own clock.
    double frequency = 0;
    double rate = 48000;
    Path path;
    // A full-scale sine at the converter comes out with this magnitude.
    double scale = 1;

    // `first` counts from the start of the run, whose oscillator begins at zero phase.
    void generate(std::uint64_t first, std::span<Sample> out);
    void restart();

private:
    const Config* config_;
    unsigned receiver_;
    double oscillatorCycles_ = 0;
    std::uint64_t next_ = 0;
};

// Raw samples of a converter. When counting, each is its position in the frame plus `frame` times 7.
void captureConverter(const Config& config, const Path& path, double clock, std::uint64_t frame, std::size_t first,
                      std::span<float> out);
// A 1 kHz tone, or when counting the low 15 bits of n.
float microphoneSample(const Config& config, std::uint64_t n);
// Rounds and saturates.
std::uint32_t quantise(float value, unsigned bits);
float fromWord(std::uint64_t word, unsigned bits);

}  // namespace shortwave::sim
