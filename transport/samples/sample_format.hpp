#pragma once

#include <complex>
#include <cstddef>

#include "transport/base/bytes.hpp"

namespace shortwave {

using Sample = std::complex<float>;

// How one sample lies in a packet.
enum class WireFormat {
    Big24,         // real, imaginary
    Big24Swapped,  // imaginary, real
    Little24,      // real, imaginary
    Little16,      // real, imaginary
    LittleFloat,   // real, imaginary
    RealBig16,
    RealLittle16,
};

// How an application holds one.
enum class HostFormat { Cf32, Cs16, Cs8, F32, S16 };

constexpr std::size_t sizeOf(WireFormat format) {
    switch (format) {
        case WireFormat::Big24:
        case WireFormat::Big24Swapped:
        case WireFormat::Little24: return 6;
        case WireFormat::Little16: return 4;
        case WireFormat::LittleFloat: return 8;
        case WireFormat::RealBig16:
        case WireFormat::RealLittle16: break;
    }
    return 2;
}

constexpr std::size_t sizeOf(HostFormat format) {
    switch (format) {
        case HostFormat::Cf32: return 8;
        case HostFormat::Cs16:
        case HostFormat::F32: return 4;
        case HostFormat::Cs8:
        case HostFormat::S16: break;
    }
    return 2;
}

constexpr bool isReal(WireFormat format) {
    return format == WireFormat::RealBig16 || format == WireFormat::RealLittle16;
}

// One channel's samples, which other channels' may lie between.
struct WireSamples {
    WireFormat format;
    const Byte* first;
    std::size_t stride;
    std::size_t count;
};

// Several channels that lie alike.
struct WireChannels {
    WireFormat format;
    std::span<const Byte* const> firsts;
    std::size_t stride;
    std::size_t count;

    [[nodiscard]] WireSamples operator[](std::size_t channel) const { return {format, firsts[channel], stride, count}; }
};

struct Scaling {
    float gain = 1;
    bool conjugate = false;
};

}  // namespace shortwave
