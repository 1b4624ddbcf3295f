#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

// The SDR-14's down-converter: an oscillator, two CIC filters and a FIR filter, which the host has to design and load.
namespace shortwave::rfspace {

inline constexpr double ad6620Clock = 66666667;

struct Ad6620Design {
    // The divisor is the product of these three.
    unsigned cic2 = 0;
    unsigned cic5 = 0;
    unsigned fir = 0;
    unsigned cic2Scale = 0;
    unsigned cic5Scale = 0;
    // 2^19 is 1. They make up for the CIC filters' droop and gain.
    std::vector<std::int32_t> taps;
};

// Throws std::invalid_argument for a divisor that the chip cannot make.
Ad6620Design designAd6620(unsigned divisor);

struct RegisterWrite {
    unsigned address;
    std::uint32_t value;

    bool operator==(const RegisterWrite&) const = default;
};

inline constexpr unsigned ad6620ModeRegister = 0x300;
// In order: hold the chip in reset, load it, let it run.
std::vector<RegisterWrite> ad6620Registers(const Ad6620Design& design, unsigned gainDb);

}  // namespace shortwave::rfspace
