#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "transport/base/endpoint.hpp"
#include "transport/samples/sample_format.hpp"

// The TangerineSDR Data Engine's text dialect. A command is two capitals and decimal fields, ended by a NUL.
// A data packet is a little-endian C struct:
//
//   0  1C, a counter's low bits    2  size (2)    4  "RG", or "TX" to the radio    6  subchannels    7  unused
//   8  Unix seconds (4)    12  padding (4)    16  packet counter (8)    24  1024 slots of two floats
namespace shortwave::tangerine {

inline constexpr std::uint16_t discoveryPort = 1024;
inline constexpr std::size_t slots = 1024;
inline constexpr std::size_t packetBytes = 24 + 8 * slots;
inline constexpr std::size_t mostSubchannels = 16;

// The same as openHPSDR Protocol 1's, so a search sends it once.
Bytes encodeProbe(Byte padding);
enum class Board { DataEngine, DevelopmentKit };
std::optional<Board> decodeDiscoveryReply(ByteView reply);

struct Answer {
    // "AK", "RT" and so on. Every spelling of a refusal becomes "NK".
    std::string word;
    // As far as the fields are numbers.
    std::vector<std::uint64_t> numbers;

    [[nodiscard]] bool accepted() const { return word == "AK" || word == "OK"; }
    [[nodiscard]] bool refused() const { return word == "NK"; }
    [[nodiscard]] unsigned code() const {
        return refused() && !numbers.empty() ? static_cast<unsigned>(numbers.front()) : 0;
    }
};
// The binary table "DR" gets the same numbers as the text one.
Answer decodeAnswer(ByteView datagram);
// Ascending, without repeats.
std::vector<double> ratesIn(const Answer& table);

inline constexpr unsigned noConfiguration = 1;
inline constexpr unsigned badMode = 3;
inline constexpr unsigned transmitWatchdog = 6;
// What a refusal means, and what to change.
std::string explainRefusal(unsigned code);

struct Subchannel {
    unsigned antenna;
    double hertz;
};
// Channel 0 interleaves its subchannels. Channels 1 and 2, for FT8 and WSPR, send a packet for each.
std::string configureReceivers(double rate, std::span<const Subchannel> subchannels, unsigned channel = 0);
std::string configureTransmitter(double rate, double hertz);
std::string setAttenuators(unsigned firstDb, unsigned secondDb);

struct DataPacket {
    std::size_t subchannels;
    std::uint32_t seconds;
    std::uint64_t counter;
    ByteView samples;
    // On channels 1 and 2, which one it is.
    std::size_t subchannel;
};
std::optional<DataPacket> decodeData(ByteView datagram, unsigned channel = 0);
void encodeTransmit(std::span<Byte, packetBytes> packet, std::uint64_t counter, std::span<const Sample, slots> samples);

}  // namespace shortwave::tangerine
