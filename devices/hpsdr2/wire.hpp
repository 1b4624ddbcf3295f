#pragma once

#include <array>
#include <optional>

#include "transport/base/endpoint.hpp"
#include "transport/samples/sample_format.hpp"

// openHPSDR Protocol 2, as shipped radios speak it. Everything is big-endian, every packet begins with a 32-bit
// sequence number, and samples are conjugated both ways.
namespace shortwave::hpsdr2 {

inline constexpr std::uint16_t radioPort = 1024;
inline constexpr std::uint64_t sequenceModulus = std::uint64_t{1} << 32U;
inline constexpr std::size_t longPacketBytes = 1444;
inline constexpr std::size_t shortPacketBytes = 60;
inline constexpr std::size_t ddcSamples = 238;
inline constexpr std::size_t ddcPayloadBytes = 6 * ddcSamples;
inline constexpr std::size_t transmitSamples = 240;
inline constexpr std::size_t speakerSamples = 64;
inline constexpr std::size_t widebandPayloadBytes = 1024;
inline constexpr double transmitRate = 192000;

// Counted from the radio's own port.
enum class ToPort : unsigned { General, Receivers, Transmitter, HighPriority, Speaker, TransmitSamples };
enum class FromPort : unsigned { Replies, Status, Microphone, Wideband, SecondWideband, FirstDdc = 11 };

using ShortPacket = std::array<Byte, shortPacketBytes>;
using LongPacket = std::array<Byte, longPacketBytes>;
using SpeakerPacket = std::array<Byte, 4 + 4 * speakerSamples>;

// What board 255 says of itself.
struct SelfDescription {
    double clock = 0;
    unsigned converters = 0;
    bool dither = false;
    bool randomizer = false;
    bool attenuator = false;
    bool alex = false;
    bool wideband = false;
    bool ratePerDdc = false;
    double lowestRate = 0;
    double highestRate = 0;
    bool pairs = false;
    // Each only in the format that every other radio has.
    bool codec = false;
    bool transmitter = false;
};

struct Identity {
    bool busy = false;
    MacAddress mac;
    unsigned board = 0;
    unsigned protocolVersion = 0;
    unsigned gatewareVersion = 0;
    unsigned ddcs = 0;
    bool phaseWords = true;
    // Atlas only: each board's version, or 0.
    std::array<unsigned, 4> mercuries{};
    unsigned penelope = 0;
    unsigned metis = 0;
    std::optional<SelfDescription> self;
};

Bytes encodeProbe(Byte padding);
std::optional<Identity> decodeIdentity(ByteView reply);

std::uint32_t phaseWord(double hertz, double clock);

constexpr std::uint32_t sequenceOf(ByteView packet) {
    return static_cast<std::uint32_t>(readBig(packet, 0, 4));
}

std::optional<ByteView> decodeDdc(ByteView packet);

struct Status {
    bool ptt = false;
    bool pllLocked = false;
    bool overload = false;
    unsigned forward = 0;
    unsigned reverse = 0;
    unsigned supply = 0;
    unsigned userAdc0 = 0;
    unsigned userAdc1 = 0;
    unsigned inputs = 0;
    // Saturn only.
    bool samplesLost = false;
    bool dot = false;
    bool dash = false;
    unsigned exciter = 0;
};
std::optional<Status> decodeStatus(ByteView packet);

// These leave the sequence number alone.
void encodeTransmit(LongPacket& packet, std::span<const Sample, transmitSamples> samples);
void encodeSpeaker(SpeakerPacket& packet, std::span<const Sample, speakerSamples> leftAndRight);

}  // namespace shortwave::hpsdr2
