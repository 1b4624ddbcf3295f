#pragma once

#include "transport/samples/sample_format.hpp"

namespace shortwave {

// Full scale becomes 1.0, 32768 or 128. Integers are rounded and saturate. Floats saturate too when the gain
// is not 1; otherwise only infinities do. NaN becomes 0. Real samples convert to F32 and S16, complex ones to
// the other formats. No byte outside the samples' span is read.
void convertChannels(const WireChannels& in, Scaling scaling, HostFormat format, std::span<void* const> out);

inline void convert(const WireSamples& in, Scaling scaling, HostFormat format, void* out) {
    convertChannels({in.format, {&in.first, 1}, in.stride, in.count}, scaling, format, {&out, 1});
}

// The same, a value at a time: the definition that the vector code must match bit for bit.
void convertPlain(const WireSamples& in, Scaling scaling, HostFormat format, void* out);

// A value within -1 to 1 as a two's complement word. Anything beyond clips, and NaN becomes 0.
std::uint32_t toWord(float value, unsigned bits);

}  // namespace shortwave
