#pragma once

#include <array>
#include <optional>

#include "transport/base/endpoint.hpp"
#include "transport/samples/sample_format.hpp"

// openHPSDR Protocol 1. Everything is big-endian, and a sample's first word is its imaginary part.
//
//   packet   EF FE 01 endpoint, sequence (4), two frames
//   frame    7F 7F 7F, C0, C1 to C4, 504 bytes of rows
//   row out  left, right, imaginary, real: 16 bits each
//   row in   for each receiver imaginary, real: 24 bits each; then 16 bits of microphone
namespace shortwave::hpsdr1 {

inline constexpr std::uint16_t radioPort = 1024;
inline constexpr std::size_t frameBytes = 512;
inline constexpr std::size_t frameHeaderBytes = 8;
inline constexpr std::size_t packetHeaderBytes = 8;
inline constexpr std::size_t packetBytes = packetHeaderBytes + 2 * frameBytes;
inline constexpr std::size_t rowsToRadio = 63;
// A Hermes-Lite 2 counts only 20 bits.
inline constexpr std::uint64_t sequenceModulus = 1U << 20U;
inline constexpr WireFormat receiveFormat = WireFormat::Big24Swapped;

constexpr std::size_t rowBytes(std::size_t receivers) {
    return 6 * receivers + 2;
}

constexpr std::size_t rowsPerFrame(std::size_t receivers) {
    return (frameBytes - frameHeaderBytes) / rowBytes(receivers);
}

struct Identity {
    bool busy = false;
    MacAddress mac;
    unsigned version = 0;
    unsigned board = 0;
    // Classic gateware repeats the board id here.
    unsigned filler = 0;
    bool pitayaTag = false;
    // These mean something only on a Hermes-Lite 2, and the first after the tag as well.
    unsigned receivers = 0;
    // No Hermes-Lite 2 has 0 here.
    unsigned build = 0;
    unsigned minorVersion = 0;
    std::uint32_t commandResult = 0;
};

Bytes encodeProbe(Byte padding);
std::optional<Identity> decodeIdentity(ByteView reply);
std::array<Byte, 64> encodeRun(bool run, bool wideband);

enum class Pipe : Byte { ToRadio = 2, Wideband = 4, FromRadio = 6 };

struct DataPacket {
    Pipe pipe;
    std::uint32_t sequence;
    ByteView payload;
};
std::optional<DataPacket> decodeData(ByteView packet);
void encodeDataHeader(ByteSpan packet, std::uint32_t sequence);

constexpr bool hasSync(ByteView frame) {
    return startsWith(frame, {0x7F, 0x7F, 0x7F});
}

// A write to one register; C1 is the top byte of `value`.
struct Command {
    unsigned address = 0;
    std::uint32_t value = 0;
    // Hermes-Lite 2 only.
    bool wantsAnswer = false;

    bool operator==(const Command&) const = default;
};

// With the rows zeroed.
void encodeFrame(ByteSpan frame, const Command& command, bool mox);
// `audio` has left in its real parts.
void encodeRows(ByteSpan frame, std::span<const Sample> transmit, std::span<const Sample> audio);
// While its keyer is on, a radio reads these from every row, in place of a sample.
void encodeKeys(ByteSpan frame, bool key, bool dot, bool dash);
// For a Hermes-Lite 2's port 1025.
std::array<Byte, 60> encodeSideCommand(const Command& command);

struct Status {
    bool ptt = false;
    // On a Hermes-Lite 2: `slot` is the address that was asked, and `value` the answer.
    bool isAnswer = false;
    unsigned slot = 0;
    std::uint32_t value = 0;
    bool dot = false;
    bool dash = false;

    [[nodiscard]] unsigned c1() const { return value >> 24U; }
    [[nodiscard]] unsigned firstReading() const { return value >> 16U & 0xFFFU; }
    [[nodiscard]] unsigned secondReading() const { return value & 0xFFFU; }
};
Status decodeStatus(ByteView frame);

}  // namespace shortwave::hpsdr1
