#pragma once

#include <optional>
#include <string>

#include "devices/description.hpp"
#include "transport/base/endpoint.hpp"
#include "transport/samples/sample_format.hpp"

// RFspace's ASCP. Every number is little-endian, IP addresses too. A message begins with 16 bits: its whole length
// in the low 13, and its type in the top 3.
namespace shortwave::rfspace {

inline constexpr std::uint16_t controlPort = 50000;
inline constexpr std::uint16_t discoveryPort = 48321;
inline constexpr std::uint16_t discoveryReplyPort = 48322;
inline constexpr std::size_t blockBytes = 8192;
inline constexpr std::size_t longestPacket = 1444;
inline constexpr std::uint64_t sequenceModulus = 65536;

enum class Type : Byte { Set, Request, Range, Ack, Samples, Ad6620, Serial, Afedri };
// From the radio, the first two mean these.
inline constexpr Type replyType = Type::Set;
inline constexpr Type unsolicitedType = Type::Request;

enum class Item : std::uint16_t {
    Name = 0x0001,
    SerialNumber = 0x0002,
    InterfaceVersion = 0x0003,
    Version = 0x0004,
    Status = 0x0005,
    StatusText = 0x0006,
    ProductId = 0x0009,
    Options = 0x000A,
    FpgaSlot = 0x000C,
    Run = 0x0018,
    ChannelMode = 0x0019,
    Frequency = 0x0020,
    PhaseOffset = 0x0022,
    AmplitudeScale = 0x0023,
    InputPort = 0x0030,
    RfGain = 0x0038,
    ConverterGains = 0x003A,
    IfGain = 0x0040,
    Preselector = 0x0044,
    AdModes = 0x008A,
    AdClock = 0x00B0,
    Trigger = 0x00B4,
    PulseOutput = 0x00B6,
    SampleRate = 0x00B8,
    PacketSize = 0x00C4,
    Destination = 0x00C5,
    DcOffset = 0x00D0,
    Greeting = 0x0150,
    SerialOpen = 0x0200,
    SerialClose = 0x0201,
    Update = 0x0300,
    UpdateParameters = 0x0302,
};

inline constexpr Byte firstChannel = 0x00;
inline constexpr Byte secondChannel = 0x02;
inline constexpr Byte bothChannels = 0xFF;

inline constexpr Byte statusBootIdle = 0x0E;
inline constexpr Byte statusBootBusy = 0x0F;
inline constexpr Byte statusOverload = 0x20;
inline constexpr Byte statusProgrammingError = 0x80;

// The second byte of an AFEDRI's own commands. Those that write its memory are left out on purpose.
enum class AfedriCommand : Byte {
    FrontEndGain = 0x02,
    ReadMode = 0x0F,
    Acknowledgement = 0x1C,
    Broadcasting = 0x28,
    Mode = 0x30,
    ReadNameSetting = 0x33,
    BackOffOnOverload = 0x45,
    TunerLna = 0x4F,
    TunerMixer = 0x50,
    TunerIf = 0x51,
    AutomaticLna = 0x52,
    AutomaticMixer = 0x53,
    ReadMemory = 0x55,
    ReadTunerReference = 0x5B,
};

struct Message {
    Type type;
    // What follows the header.
    ByteView body;

    [[nodiscard]] bool isNak() const { return type == replyType && body.empty(); }
    // Only for the first three types, and not for a NAK.
    [[nodiscard]] Item item() const { return static_cast<Item>(readLittle(body, 0, 2)); }
    [[nodiscard]] ByteView parameters() const { return body.subspan(2); }
};

Bytes encodeMessage(Type type, ByteView body);
Bytes encodeControl(Type type, Item item, ByteView parameters);
// A channel id, then a number.
Bytes channelValue(Byte channel, std::size_t width, std::uint64_t value);
// The whole length of the message that these two bytes begin, or nothing if no radio sends such a header.
std::optional<std::size_t> messageLength(ByteView header);

// The parameters of a range reply for the frequency; ascending, and without the impossible.
std::vector<Band> decodeRanges(ByteView parameters);

struct DataPacket {
    std::uint16_t number;
    WireFormat format;
    ByteView samples;
};
std::optional<DataPacket> decodeData(ByteView datagram);

struct Announcement {
    std::string name;
    std::string serial;
    Endpoint endpoint;
    bool taken = false;
    // A Cloud radio that is not in its local I/Q mode.
    bool servesTheInternet = false;
};
Bytes encodeProbe();
std::optional<Announcement> decodeAnnouncement(ByteView reply);

}  // namespace shortwave::rfspace
