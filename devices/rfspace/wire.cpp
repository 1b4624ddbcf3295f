#include "devices/rfspace/wire.hpp"

#include <algorithm>

#include "transport/base/text.hpp"

namespace shortwave::rfspace {
namespace {

constexpr std::size_t probeBytes = 56;
constexpr unsigned discoveryKey = 0xA55A;

}  // namespace

Bytes encodeMessage(Type type, ByteView body) {
    Bytes message(2 + body.size());
    writeLittle(message, 0, 2, message.size() | static_cast<unsigned>(type) << 13U);
    std::copy(body.begin(), body.end(), message.begin() + 2);
    return message;
}

Bytes encodeControl(Type type, Item item, ByteView parameters) {
    Bytes body(2 + parameters.size());
    writeLittle(body, 0, 2, static_cast<unsigned>(item));
    std::copy(parameters.begin(), parameters.end(), body.begin() + 2);
    return encodeMessage(type, body);
}

Bytes channelValue(Byte channel, std::size_t width, std::uint64_t value) {
    Bytes parameters(1 + width, channel);
    writeLittle(parameters, 1, width, value);
    return parameters;
}

std::optional<std::size_t> messageLength(ByteView header) {
    constexpr std::size_t longestControl = 256;
    const std::size_t length = readLittle(header, 0, 2) & 0x1FFFU;
    const auto within = [&](std::size_t least, std::size_t most) {
        return length >= least && length <= most ? std::optional(length) : std::nullopt;
    };
    switch (static_cast<Type>(header[1] >> 5U)) {
        case Type::Set: return length == 2 ? length : within(4, longestControl);
        case Type::Request:
        case Type::Range: return within(4, longestControl);
        case Type::Ack: return within(3, 3);
        case Type::Samples: return length == 0 ? std::optional(2 + blockBytes) : std::nullopt;
        case Type::Serial: return within(2, 0x1FFF);
        case Type::Afedri: return within(9, 9);
        case Type::Ad6620: break;
    }
    return std::nullopt;
}

std::vector<Band> decodeRanges(ByteView parameters) {
    if (parameters.size() < 2) return {};
    // A Cloud radio's ranges lack the converter's oscillator.
    const std::size_t rangeBytes = parameters.size() == 2 + std::size_t{10} * parameters[1] ? 10 : 15;
    const std::size_t count = std::min<std::size_t>(parameters[1], (parameters.size() - 2) / rangeBytes);
    std::vector<Band> bands;
    for (std::size_t i = 0; i < count; ++i) {
        const auto hertzAt = [&](std::size_t offset) {
            return static_cast<double>(readLittle(parameters, 2 + i * rangeBytes + offset, 5));
        };
        if (hertzAt(0) < hertzAt(5)) bands.push_back({hertzAt(0), hertzAt(5)});
    }
    std::sort(bands.begin(), bands.end(), [](Band a, Band b) { return a.lowest < b.lowest; });
    return bands;
}

std::optional<DataPacket> decodeData(ByteView datagram) {
    const std::size_t size = datagram.size();
    const bool wide = size == 1444 || size == 388;
    if ((!wide && size != 1028 && size != 516) || readLittle(datagram, 0, 2) != (0x8000U | size)) return std::nullopt;
    return DataPacket{static_cast<std::uint16_t>(readLittle(datagram, 2, 2)),
                      wide ? WireFormat::Little24 : WireFormat::Little16, datagram.subspan(4)};
}

Bytes encodeProbe() {
    Bytes probe(probeBytes);
    writeLittle(probe, 0, 2, probeBytes);
    writeLittle(probe, 2, 2, discoveryKey);
    return probe;
}

std::optional<Announcement> decodeAnnouncement(ByteView reply) {
    if (reply.size() < probeBytes || readLittle(reply, 2, 2) != discoveryKey || reply[4] != 1) return std::nullopt;
    Announcement radio{cleanText(asText(reply.subspan(5, 16))),
                       cleanText(asText(reply.subspan(21, 16))),
                       {Address{static_cast<std::uint32_t>(readLittle(reply, 37, 4))},
                        static_cast<std::uint16_t>(readLittle(reply, 53, 2))}};
    if (reply.size() < 88) return radio;
    const bool cloud = radio.name.starts_with("Cloud");
    radio.taken = (cloud || radio.name == "NetSDR" || radio.name == "SDR-IP") && bitOf(reply[cloud ? 86 : 87], 0);
    radio.servesTheInternet = cloud && reply[87] != 0;
    return radio;
}

}  // namespace shortwave::rfspace
