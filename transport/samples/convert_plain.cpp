#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "transport/samples/convert.hpp"

namespace shortwave {
namespace {

// A word moved to the top of 32 bits, so that one scale serves every width.
float fromTopBits(std::uint32_t word) {
    return static_cast<float>(static_cast<std::int32_t>(word)) * 0x1p-31F;
}

template <WireFormat Format>
float plainValue(const Byte* sample, std::size_t part) {
    if constexpr (Format == WireFormat::Big24Swapped) {
        return plainValue<WireFormat::Big24>(sample, 1 - part);
    } else if constexpr (Format == WireFormat::Big24) {
        const Byte* p = sample + 3 * part;
        return fromTopBits(std::uint32_t{p[0]} << 24U | std::uint32_t{p[1]} << 16U | std::uint32_t{p[2]} << 8U);
    } else if constexpr (Format == WireFormat::Little24) {
        const Byte* p = sample + 3 * part;
        return fromTopBits(std::uint32_t{p[2]} << 24U | std::uint32_t{p[1]} << 16U | std::uint32_t{p[0]} << 8U);
    } else if constexpr (Format == WireFormat::RealBig16) {
        return fromTopBits(std::uint32_t{sample[0]} << 24U | std::uint32_t{sample[1]} << 16U);
    } else if constexpr (Format == WireFormat::LittleFloat) {
        const auto value = std::bit_cast<float>(static_cast<std::uint32_t>(readLittle({sample, 8}, 4 * part, 4)));
        if (std::isfinite(value)) return value;
        return std::isnan(value) ? 0.0F : std::copysign(1.0F, value);
    } else {
        const Byte* p = sample + 2 * part;
        return fromTopBits(std::uint32_t{p[1]} << 24U | std::uint32_t{p[0]} << 16U);
    }
}

template <WireFormat Format, typename Out>
void plainLoop(const WireSamples& in, Scaling scaling, Out* out) {
    constexpr std::size_t parts = isReal(Format) ? 1 : 2;
    const std::array<float, 2> gains{scaling.gain, scaling.conjugate ? -scaling.gain : scaling.gain};
    const bool saturate = scaling.gain != 1;
    const Byte* sample = in.first;
    for (std::size_t remaining = in.count; remaining != 0; --remaining, sample += in.stride) {
        for (std::size_t part = 0; part < parts; ++part) {
            const float value = plainValue<Format>(sample, part) * gains[part];
            if constexpr (std::is_floating_point_v<Out>) {
                *out++ = saturate ? std::clamp(value, -1.0F, 1.0F) : value;
            } else {
                constexpr float top = std::numeric_limits<Out>::max();
                *out++ = static_cast<Out>(std::lrint(std::clamp(value * (top + 1), -top - 1, top)));
            }
        }
    }
}

template <typename Out>
void plainTo(const WireSamples& in, Scaling scaling, Out* out) {
    switch (in.format) {
        case WireFormat::Big24: return plainLoop<WireFormat::Big24>(in, scaling, out);
        case WireFormat::Big24Swapped: return plainLoop<WireFormat::Big24Swapped>(in, scaling, out);
        case WireFormat::Little24: return plainLoop<WireFormat::Little24>(in, scaling, out);
        case WireFormat::Little16: return plainLoop<WireFormat::Little16>(in, scaling, out);
        case WireFormat::LittleFloat: return plainLoop<WireFormat::LittleFloat>(in, scaling, out);
        case WireFormat::RealBig16: return plainLoop<WireFormat::RealBig16>(in, scaling, out);
        case WireFormat::RealLittle16: return plainLoop<WireFormat::RealLittle16>(in, scaling, out);
    }
}

}  // namespace

void convertPlain(const WireSamples& in, Scaling scaling, HostFormat format, void* out) {
    switch (format) {
        case HostFormat::Cf32:
        case HostFormat::F32: return plainTo(in, scaling, static_cast<float*>(out));
        case HostFormat::Cs16:
        case HostFormat::S16: return plainTo(in, scaling, static_cast<std::int16_t*>(out));
        case HostFormat::Cs8: return plainTo(in, scaling, static_cast<std::int8_t*>(out));
    }
}

std::uint32_t toWord(float value, unsigned bits) {
    if (std::isnan(value)) return 0;
    // Symmetric limits, so that a word can always be negated.
    const auto fullScale = static_cast<float>(1U << (bits - 1));
    return static_cast<std::uint32_t>(std::lrint(std::clamp(value * fullScale, 1 - fullScale, fullScale - 1)));
}

}  // namespace shortwave
