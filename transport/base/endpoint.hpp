#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "transport/base/bytes.hpp"

namespace shortwave {

// IPv4, in host byte order. Zero is "any".
struct Address {
    std::uint32_t value = 0;

    static std::optional<Address> parse(std::string_view dotted);
    [[nodiscard]] std::string text() const;
    [[nodiscard]] bool isLoopback() const { return value >> 24U == 127; }
    auto operator<=>(const Address&) const = default;
};

inline constexpr Address everyHost{0xFFFFFFFF};
inline constexpr Address localHost{0x7F000001};

struct Endpoint {
    Address address;
    std::uint16_t port = 0;

    [[nodiscard]] std::string text() const;
    [[nodiscard]] Endpoint withPort(unsigned other) const { return {address, static_cast<std::uint16_t>(other)}; }
    auto operator<=>(const Endpoint&) const = default;
};

struct Datagram {
    ByteView bytes;
    Endpoint source;
};

struct MacAddress {
    std::array<Byte, 6> bytes{};

    static MacAddress at(ByteView packet, std::size_t offset);
    // Twelve digits in either case, with colons, dashes or nothing between.
    static std::optional<MacAddress> parse(std::string_view text);
    [[nodiscard]] std::string text() const;
    [[nodiscard]] bool isZero() const { return *this == MacAddress{}; }
    bool operator==(const MacAddress&) const = default;
};

}  // namespace shortwave
