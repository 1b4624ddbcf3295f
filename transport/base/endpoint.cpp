#include "transport/base/endpoint.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "transport/base/text.hpp"

namespace shortwave {

std::optional<Address> Address::parse(std::string_view dotted) {
    const auto parts = splitWords(dotted, ".");
    if (parts.size() != 4 || std::count(dotted.begin(), dotted.end(), '.') != 3) return std::nullopt;
    Address address;
    for (const auto part : parts) {
        const auto octet = parseUnsigned(part);
        if (!octet || *octet > 255) return std::nullopt;
        address.value = address.value << 8U | static_cast<std::uint32_t>(*octet);
    }
    return address;
}

std::string Address::text() const {
    return fmt::format("{}.{}.{}.{}", value >> 24U, value >> 16U & 255U, value >> 8U & 255U, value & 255U);
}

std::string Endpoint::text() const {
    return fmt::format("{}:{}", address.text(), port);
}

MacAddress MacAddress::at(ByteView packet, std::size_t offset) {
    MacAddress mac;
    std::copy_n(packet.subspan(offset).begin(), mac.bytes.size(), mac.bytes.begin());
    return mac;
}

std::optional<MacAddress> MacAddress::parse(std::string_view text) {
    std::string digits(text);
    std::erase_if(digits, [](char c) { return c == ':' || c == '-'; });
    const auto number = parseUnsigned(digits, 16);
    if (digits.size() != 12 || !number) return std::nullopt;
    MacAddress mac;
    writeBig(mac.bytes, 0, mac.bytes.size(), *number);
    return mac;
}

std::string MacAddress::text() const {
    return fmt::format("{:02x}:{:02x}:{:02x}:{:02x}:{:02x}:{:02x}", bytes[0], bytes[1], bytes[2], bytes[3], bytes[4],
                       bytes[5]);
}

}  // namespace shortwave
