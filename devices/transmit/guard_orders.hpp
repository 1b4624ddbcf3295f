#pragma once

#include <array>
#include <chrono>
#include <cstdint>

// What the module tells shortwave-guard.
namespace shortwave {

inline constexpr std::chrono::milliseconds guardBeat{100};
// The module takes itself for frozen a little sooner than the guard does, so that it never keys after the guard's
// unkey.
inline constexpr std::chrono::milliseconds longestStall{1000};
inline constexpr std::chrono::milliseconds guardPatience{1100};

struct GuardOrders {
    struct Packet {
        // Those that unkey go first, several times. Those that stop the radio follow, once the RF has gone.
        enum class Role : std::uint16_t { None, Unkeys, Stops };

        Role role = Role::None;
        // A UDP port, or a USB endpoint.
        std::uint16_t port = 0;
        std::uint16_t size = 0;
        std::array<std::uint8_t, 1444> bytes{};

        bool operator==(const Packet&) const = default;
    };

    // An IPv4 address, or 0 for a USB device.
    std::uint32_t address = 0;
    // The index of the network card to send through, or 0.
    std::uint32_t card = 0;
    std::uint16_t usbVendor = 0;
    std::uint16_t usbProduct = 0;
    std::array<char, 64> usbPath{};
    // Without any, the guard stands down.
    std::array<Packet, 4> packets{};

    [[nodiscard]] bool armed() const { return packets.front().size != 0; }
    bool operator==(const GuardOrders&) const = default;
};

// A sign of life is only its first byte.
struct GuardMessage {
    enum class Kind : std::uint8_t { SignOfLife, Orders };

    Kind kind = Kind::SignOfLife;
    GuardOrders orders;
};

}  // namespace shortwave
