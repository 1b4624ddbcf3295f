#include "devices/hpsdr1/wire.hpp"

#include <algorithm>

#include "transport/samples/convert.hpp"

namespace shortwave::hpsdr1 {
namespace {

constexpr std::uint32_t magic = 0xEFFE0000;

void writeCommand(ByteSpan bytes, std::size_t offset, const Command& command, bool mox) {
    bytes[offset] = static_cast<Byte>(bitIf(command.wantsAnswer, 7) | command.address << 1U | bitIf(mox, 0));
    writeBig(bytes, offset + 1, 4, command.value);
}

}  // namespace

Bytes encodeProbe(Byte padding) {
    // Not 60 bytes, which a Saturn would take for settings. A Red Pitaya insists on the zero in the fourth.
    Bytes probe(63, padding);
    writeBig(probe, 0, 4, magic | 0x0200U);
    return probe;
}

std::optional<Identity> decodeIdentity(ByteView reply) {
    constexpr std::size_t shortest = 11;
    if (reply.size() < shortest || !startsWith(reply, {0xEF, 0xFE}) || (reply[2] != 2 && reply[2] != 3))
        return std::nullopt;
    std::array<Byte, 27> padded{};
    std::copy_n(reply.begin(), std::min(reply.size(), padded.size()), padded.begin());
    return Identity{.busy = padded[2] == 3,
                    .mac = MacAddress::at(padded, 3),
                    .version = padded[9],
                    .board = padded[10],
                    .filler = padded[11],
                    .pitayaTag = asText(padded).substr(11, 8) == "R_PITAYA",
                    .receivers = padded[19],
                    .build = padded[20] & 0x3FU,
                    .minorVersion = padded[21],
                    .commandResult = static_cast<std::uint32_t>(readBig(padded, 23, 4))};
}

std::array<Byte, 64> encodeRun(bool run, bool wideband) {
    std::array<Byte, 64> packet{};
    writeBig(packet, 0, 4, magic | 0x0400U | bitIf(run, 0) | bitIf(run && wideband, 1));
    return packet;
}

std::optional<DataPacket> decodeData(ByteView packet) {
    if (packet.size() != packetBytes || !startsWith(packet, {0xEF, 0xFE, 0x01})) return std::nullopt;
    const DataPacket data{Pipe{packet[3]}, static_cast<std::uint32_t>(readBig(packet, 4, 4)),
                          packet.subspan(packetHeaderBytes)};
    if (data.pipe != Pipe::FromRadio && data.pipe != Pipe::Wideband) return std::nullopt;
    return data;
}

void encodeDataHeader(ByteSpan packet, std::uint32_t sequence) {
    writeBig(packet, 0, 4, magic | 0x0100U | static_cast<Byte>(Pipe::ToRadio));
    writeBig(packet, 4, 4, sequence);
}

void encodeFrame(ByteSpan frame, const Command& command, bool mox) {
    std::fill_n(frame.begin(), frameBytes, 0);
    writeBig(frame, 0, 3, 0x7F7F7F);
    writeCommand(frame, 3, command, mox);
}

void encodeRows(ByteSpan frame, std::span<const Sample> transmit, std::span<const Sample> audio) {
    const auto put = [&](std::size_t row, std::size_t word, float value) {
        writeBig(frame, frameHeaderBytes + 8 * row + 2 * word, 2, toWord(value, 16));
    };
    for (std::size_t row = 0; row < audio.size(); ++row) {
        put(row, 0, audio[row].real());
        put(row, 1, audio[row].imag());
    }
    for (std::size_t row = 0; row < transmit.size(); ++row) {
        put(row, 2, transmit[row].imag());
        put(row, 3, transmit[row].real());
    }
}

void encodeKeys(ByteSpan frame, bool key, bool dot, bool dash) {
    for (std::size_t row = 0; row < rowsToRadio; ++row)
        writeBig(frame, frameHeaderBytes + 8 * row + 4, 2, bitIf(key, 0) | bitIf(dash, 1) | bitIf(dot, 2));
}

std::array<Byte, 60> encodeSideCommand(const Command& command) {
    std::array<Byte, 60> packet{};
    writeBig(packet, 0, 4, magic | 0x057FU);
    writeCommand(packet, 4, {command.address, command.value}, false);
    return packet;
}

Status decodeStatus(ByteView frame) {
    const unsigned c0 = frame[3];
    const bool isAnswer = bitOf(c0, 7);
    return {bitOf(c0, 0),
            isAnswer,
            isAnswer ? c0 >> 1U & 0x3FU : c0 >> 3U,
            static_cast<std::uint32_t>(readBig(frame, 4, 4)),
            bitOf(c0, 2),
            bitOf(c0, 1)};
}

}  // namespace shortwave::hpsdr1
