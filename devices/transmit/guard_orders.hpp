#pragma once

#include <array>
#include <chrono>
#include <cstdint>

// What the module tells shortwave-guard, one message each: GuardOrders, or a single byte as a sign of life.
// The guard links nothing of ours.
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

    // An IPv4 address or, if that is 0, the file of a USB device.
    std::uint32_t address = 0;
    // The index of the network card to send through, or 0.
    std::uint32_t card = 0;
    std::array<char, 64> usbNode{};
    // Without any, the guard stands down.
    std::array<Packet, 4> packets{};

    bool operator==(const GuardOrders&) const = default;
};

}  // namespace shortwave
