#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace shortwave {

using Byte = std::uint8_t;
using Bytes = std::vector<Byte>;
using ByteView = std::span<const Byte>;
using ByteSpan = std::span<Byte>;

// The readers and writers below trust their caller to have checked the length.

constexpr std::uint64_t readBig(ByteView bytes, std::size_t offset, std::size_t width) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < width; ++i) value = value << 8U | bytes[offset + i];
    return value;
}

constexpr std::uint64_t readLittle(ByteView bytes, std::size_t offset, std::size_t width) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < width; ++i) value |= std::uint64_t{bytes[offset + i]} << (8 * i);
    return value;
}

constexpr void writeBig(ByteSpan bytes, std::size_t offset, std::size_t width, std::uint64_t value) {
    for (std::size_t i = 0; i < width; ++i) bytes[offset + i] = static_cast<Byte>(value >> (8 * (width - 1 - i)));
}

constexpr void writeLittle(ByteSpan bytes, std::size_t offset, std::size_t width, std::uint64_t value) {
    for (std::size_t i = 0; i < width; ++i) bytes[offset + i] = static_cast<Byte>(value >> (8 * i));
}

inline void appendLittle(Bytes& bytes, std::size_t width, std::uint64_t value) {
    for (std::size_t i = 0; i < width; ++i) bytes.push_back(static_cast<Byte>(value >> (8 * i)));
}

constexpr bool bitOf(std::uint64_t value, std::size_t bit) {
    return (value >> bit & 1U) != 0;
}

constexpr std::uint32_t bitIf(bool condition, std::size_t bit) {
    return condition ? 1U << bit : 0U;
}

constexpr bool startsWith(ByteView bytes, std::initializer_list<Byte> prefix) {
    std::size_t i = 0;
    for (const Byte expected : prefix) {
        if (i == bytes.size() || bytes[i++] != expected) return false;
    }
    return true;
}

inline std::string_view asText(ByteView bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline ByteView asBytes(std::string_view text) {
    return {reinterpret_cast<const Byte*>(text.data()), text.size()};
}

}  // namespace shortwave
