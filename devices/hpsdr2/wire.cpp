#include "devices/hpsdr2/wire.hpp"

#include <algorithm>
#include <cmath>

#include "transport/samples/convert.hpp"

namespace shortwave::hpsdr2 {
namespace {

SelfDescription decodeSelfDescription(ByteView reply) {
    const auto flag = [&](std::size_t offset) { return bitOf(reply[offset], 0); };
    const auto word = [&](std::size_t offset) { return readBig(reply, offset, 2); };
    return {
        .clock = static_cast<double>(readBig(reply, 27, 4)),
        .converters = reply[36],
        .dither = flag(37),
        .randomizer = flag(38),
        .attenuator = flag(41),
        .alex = flag(24) && flag(25),
        .wideband = flag(42) && word(43) == 512,
        .ratePerDdc = flag(51),
        .lowestRate = 1000.0 * static_cast<double>(word(52)),
        .highestRate = 1000.0 * static_cast<double>(word(54)),
        .pairs = reply[57] >= 2,
        .codec = reply[59] == 2 && reply[60] == 48 && reply[61] == 16 && word(62) == speakerSamples && reply[74] == 48,
        .transmitter = reply[70] != 0 && flag(78) == flag(40) && reply[79] == 192 && reply[80] == 24 &&
                       word(81) == transmitSamples};
}

}  // namespace

Bytes encodeProbe(Byte padding) {
    Bytes probe(shortPacketBytes, padding);
    writeBig(probe, 0, 5, 2);
    return probe;
}

std::optional<Identity> decodeIdentity(ByteView reply) {
    constexpr unsigned selfDescribing = 255;
    constexpr unsigned describedInXml = 254;
    constexpr std::size_t selfDescriptionBytes = 94;
    if (reply.size() < shortPacketBytes || sequenceOf(reply) != 0) return std::nullopt;
    const unsigned state = reply[4];
    if (state != 2 && state != 3 && (state < 0xFE || reply[11] < describedInXml)) return std::nullopt;
    Identity identity{bitOf(state, 0), MacAddress::at(reply, 5), reply[11], reply[12], reply[13]};
    if (identity.board < describedInXml) {
        identity.ddcs = reply[20];
        std::copy_n(&reply[14], identity.mercuries.size(), identity.mercuries.begin());
        identity.penelope = reply[18];
        identity.metis = reply[19];
        // Older builds leave the flag clear and take phase words all the same.
        identity.phaseWords = reply[21] != 0 || identity.board <= 20;
    } else if (identity.board == selfDescribing && reply.size() >= selfDescriptionBytes) {
        identity.ddcs = reply[39];
        identity.phaseWords = bitOf(reply[40], 0);
        identity.self = decodeSelfDescription(reply);
    } else if (identity.board == describedInXml) {
        identity.ddcs = reply[20];
    }
    return identity;
}

std::uint32_t phaseWord(double hertz, double clock) {
    return static_cast<std::uint32_t>(std::llround(hertz * 0x1p32 / clock));
}

std::optional<ByteView> decodeDdc(ByteView packet) {
    if (packet.size() != longPacketBytes || readBig(packet, 12, 2) != 24 || readBig(packet, 14, 2) != ddcSamples)
        return std::nullopt;
    return packet.subspan(16);
}

std::optional<Status> decodeStatus(ByteView packet) {
    if (packet.size() != shortPacketBytes) return std::nullopt;
    const auto reading = [&](std::size_t offset) { return static_cast<unsigned>(readBig(packet, offset, 2) & 0xFFFU); };
    return Status{bitOf(packet[4], 0), bitOf(packet[4], 4), packet[5] != 0, reading(14),        reading(22),
                  reading(49),         reading(57),         reading(55),    packet[59] & 0x1FU, bitOf(packet[30], 0),
                  bitOf(packet[4], 1), bitOf(packet[4], 2), reading(6)};
}

void encodeTransmit(LongPacket& packet, std::span<const Sample, transmitSamples> samples) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
        writeBig(packet, 4 + 6 * i, 3, toWord(samples[i].real(), 24));
        writeBig(packet, 7 + 6 * i, 3, toWord(-samples[i].imag(), 24));
    }
}

void encodeSpeaker(SpeakerPacket& packet, std::span<const Sample, speakerSamples> leftAndRight) {
    for (std::size_t i = 0; i < leftAndRight.size(); ++i) {
        writeBig(packet, 4 + 4 * i, 2, toWord(leftAndRight[i].real(), 16));
        writeBig(packet, 6 + 4 * i, 2, toWord(leftAndRight[i].imag(), 16));
    }
}

}  // namespace shortwave::hpsdr2
