#include "devices/tangerine/wire.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "transport/base/text.hpp"

namespace shortwave::tangerine {

Bytes encodeProbe(Byte padding) {
    Bytes probe(63, padding);
    writeBig(probe, 0, 4, 0xEFFE0200);
    return probe;
}

std::optional<Board> decodeDiscoveryReply(ByteView reply) {
    if (reply.size() < 11) return std::nullopt;
    if (startsWith(reply, {0xFE, 0xEF, 0x02})) return Board::DevelopmentKit;
    const bool likeProtocol1 = startsWith(reply, {0xEF, 0xFE, 0x02}) || startsWith(reply, {0xEF, 0xFE, 0x03});
    return likeProtocol1 && reply[10] == 7 ? std::optional(Board::DataEngine) : std::nullopt;
}

Answer decodeAnswer(ByteView datagram) {
    constexpr std::size_t binaryTableBytes = 164;
    Answer answer;
    if (datagram.size() == binaryTableBytes && startsWith(datagram, {'D', 'R'})) {
        answer.word = "DR";
        for (std::size_t entry = 4; entry < binaryTableBytes && readLittle(datagram, entry + 4, 4) != 0; entry += 8) {
            answer.numbers.insert(answer.numbers.end(),
                                  {readLittle(datagram, entry, 4), readLittle(datagram, entry + 4, 4)});
        }
        return answer;
    }
    const std::string_view text = asText(datagram).substr(0, asText(datagram).find('\0'));
    const auto words = splitWords(text);
    if (words.empty()) return answer;
    answer.word =
        words.front().starts_with("NK") || words.front().starts_with("NAK") ? "NK" : words.front().substr(0, 8);
    for (const std::string_view word : std::span(words).subspan(1)) {
        const auto number = parseUnsigned(word);
        if (!number) break;
        answer.numbers.push_back(*number);
    }
    return answer;
}

std::vector<double> ratesIn(const Answer& table) {
    constexpr std::uint64_t beyondEthernet = 100'000'000;
    std::vector<double> rates;
    for (std::size_t i = 1; i < table.numbers.size(); i += 2) {
        if (table.numbers[i] != 0 && table.numbers[i] < beyondEthernet)
            rates.push_back(static_cast<double>(table.numbers[i]));
    }
    std::sort(rates.begin(), rates.end());
    rates.erase(std::unique(rates.begin(), rates.end()), rates.end());
    return rates;
}

std::string explainRefusal(unsigned code) {
    switch (code) {
        case noConfiguration:
            return "it has no valid configuration; set the frequency and the rate, and activate the stream again";
        case 2: return "it does not support that frequency; choose another";
        case badMode: return "it does not support that mode; its firmware must have the VITA-T format";
        case 4: return "it does not support that rate; choose another of the listed ones";
        case 5: return "it cannot carry that much; use fewer channels or a lower rate";
        case transmitWatchdog:
            return "its five-minute transmit watchdog has expired; end the burst before sending again";
        default: return "it gives no reason; try another frequency, rate or number of channels";
    }
}

std::string configureReceivers(double rate, std::span<const Subchannel> subchannels, unsigned channel) {
    std::string command =
        fmt::format("CH {} {} {} {:.0f}", channel, channel == 0 ? "VT" : "V4", subchannels.size(), rate);
    for (std::size_t i = 0; i < subchannels.size(); ++i)
        command += fmt::format(" {} {} {:.6f}", i, subchannels[i].antenna, subchannels[i].hertz / 1e6);
    return command;
}

std::string configureTransmitter(double rate, double hertz) {
    return fmt::format("TC 0 {:.6f} VT {:.0f}", hertz / 1e6, rate);
}

std::string setAttenuators(unsigned firstDb, unsigned secondDb) {
    // Every bit of the latch is active low, and two of the others switch noise sources on.
    return fmt::format("MW 0x0001 0x0000 0x0000 0x{:02X}", 0xFF - 2 * (firstDb / 10) - 16 * (secondDb / 10));
}

std::optional<DataPacket> decodeData(ByteView datagram, unsigned channel) {
    constexpr std::array<std::string_view, 3> tags{"RG", "FT", "WS"};
    if (datagram.size() != packetBytes || asText(datagram).substr(4, 2) != tags.at(channel)) return std::nullopt;
    const std::size_t count = channel == 0 ? datagram[6] : 1;
    if (count < 1 || count > mostSubchannels) return std::nullopt;
    return DataPacket{count, static_cast<std::uint32_t>(readLittle(datagram, 8, 4)), readLittle(datagram, 16, 8),
                      datagram.subspan(24), datagram[7]};
}

void encodeTransmit(std::span<Byte, packetBytes> packet, std::uint64_t counter,
                    std::span<const Sample, slots> samples) {
    const std::array<Byte, 16> header{
        0x1C, static_cast<Byte>(0x50U | (counter & 15U)), packetBytes & 0xFFU, packetBytes >> 8U, 'T', 'X', 1};
    std::copy(header.begin(), header.end(), packet.begin());
    writeLittle(packet, 16, 8, counter);
    const auto word = [](float value) { return std::bit_cast<std::uint32_t>(std::clamp(value, -1.0F, 1.0F)); };
    for (std::size_t slot = 0; slot < slots; ++slot) {
        writeLittle(packet, 24 + 8 * slot, 4, word(samples[slot].real()));
        writeLittle(packet, 28 + 8 * slot, 4, word(samples[slot].imag()));
    }
}

}  // namespace shortwave::tangerine
