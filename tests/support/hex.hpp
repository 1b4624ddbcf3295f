#pragma once

#include <gmock/gmock.h>

#include "transport/base/text.hpp"
#include "transport/samples/convert.hpp"

namespace shortwave::test {

// Bytes as the packets are written down: "EF FE 02", where "12:" moves on to that offset. Zeros fill it to `size`.
inline Bytes hex(std::string_view text, std::size_t size = 0) {
    Bytes bytes;
    for (const std::string_view word : splitWords(text)) {
        if (word.ends_with(':')) {
            bytes.resize(parseUnsigned(word.substr(0, word.size() - 1)).value_or(0));
        } else {
            bytes.push_back(static_cast<Byte>(parseUnsigned(word, 16).value_or(0)));
        }
    }
    bytes.resize(std::max(size, bytes.size()));
    return bytes;
}

inline Bytes copyOf(ByteView bytes) {
    return {bytes.begin(), bytes.end()};
}

inline std::vector<Sample> decoded(WireFormat format, ByteView bytes, std::size_t stride, std::size_t count,
                                   bool conjugate = false) {
    std::vector<Sample> samples(count);
    convert({format, bytes.data(), stride, count}, {1, conjugate}, HostFormat::Cf32, samples.data());
    return samples;
}

inline double degreesFrom(Sample first, Sample second) {
    return std::arg(second / first) * 57.29577951308232;
}

}  // namespace shortwave::test
