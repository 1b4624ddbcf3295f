// The packets here were sent by gr-hpsdr 3.0 and by piHPSDR's simulator, unless a test says otherwise.

#include "devices/hpsdr1/frame_sync.hpp"
#include "devices/hpsdr1/intel_hex.hpp"
#include "devices/hpsdr1/registers.hpp"
#include "tests/support/hex.hpp"

namespace shortwave::hpsdr1 {
namespace {

using test::copyOf;
using test::hex;

TEST(Hpsdr1Wire, ProbeStartAndStop) {
    EXPECT_EQ(encodeProbe(0), hex("EF FE 02", 63));
    EXPECT_EQ(copyOf(ByteView(encodeProbe(0xFF)).first(6)), hex("EF FE 02 00 FF FF"));
    EXPECT_EQ(copyOf(encodeRun(false, true)), hex("EF FE 04 00", 64));
    EXPECT_EQ(copyOf(encodeRun(true, false)), hex("EF FE 04 01", 64));
    EXPECT_EQ(copyOf(encodeRun(true, true)), hex("EF FE 04 03", 64));
}

TEST(Hpsdr1Wire, DiscoveryReply) {
    const Identity radio = decodeIdentity(hex("EF FE 02 54 10 EC 9B 13 E8 49 06 00 00 00 00 00 00 00 00 04 00 02", 60))
                               .value_or(Identity{});
    EXPECT_FALSE(radio.busy);
    EXPECT_EQ(radio.mac.text(), "54:10:ec:9b:13:e8");
    EXPECT_EQ(radio.version, 73);
    EXPECT_EQ(radio.minorVersion, 2);
    EXPECT_EQ(identify(radio).name, "hermeslite2");
    EXPECT_EQ(identify(radio).receivers, 4);
    EXPECT_FALSE(decodeIdentity(hex("EF FE 02 54")));
}

// Built from the layout.
TEST(Hpsdr1Wire, RadiosThatShareBoardOneAreToldApart) {
    const auto nameOf = [](const char* reply) {
        return identify(decodeIdentity(hex(reply, 60)).value_or(Identity{})).name;
    };
    EXPECT_EQ(nameOf("EF FE 02 9: 20 01 01 19: 01"), "hermes");
    EXPECT_EQ(nameOf("EF FE 02 9: 0F 01 01 19: 01"), "anan10e");
    EXPECT_EQ(nameOf("EF FE 02 9: 20 01 00"), "redpitaya");
    EXPECT_EQ(nameOf("EF FE 02 9: 19 01 52 5F 50 49 54 41 59 41 08"), "redpitaya_rx");
    EXPECT_EQ(nameOf("EF FE 03 9: 4A 01 00 19: 04 45 02"), "hermeslite2");
    EXPECT_EQ(nameOf("EF FE 02 9: 1F 06"), "hermeslite");
}

TEST(Hpsdr1Wire, ACarrierAboveTheTuningTurnsForwards) {
    const Bytes packet = hex(
        "EF FE 01 06 00 00 00 00 7F 7F 7F 00 1E 21 12 15  00 07 4D 00 00 28 00 07 4D 00 00 28 00 00  00 01 C0 FF F8 C3",
        1032);
    const DataPacket data = decodeData(packet).value_or(DataPacket{});
    ASSERT_TRUE(hasSync(data.payload));
    EXPECT_EQ(data.pipe, Pipe::FromRadio);
    EXPECT_EQ(decodeStatus(data.payload).value, 0x1E211215);
    const auto samples = test::decoded(receiveFormat, data.payload.subspan(frameHeaderBytes), rowBytes(2), 2);
    EXPECT_EQ(samples[0] * 0x1p23F, Sample(40, 1869));
    EXPECT_EQ(samples[1] * 0x1p23F, Sample(-1853, 448));
    EXPECT_NEAR(test::degreesFrom(samples[0], samples[1]), 75, 3);
    EXPECT_FALSE(decodeData(ByteView(packet).first(1031)));
    for (const auto& [receivers, rows] :
         std::map<std::size_t, std::size_t>{{1, 63}, {2, 36}, {4, 19}, {7, 11}, {12, 6}})
        EXPECT_EQ(rowsPerFrame(receivers), rows);
}

TEST(Hpsdr1Wire, ATransmitFrame) {
    Bytes frame(frameBytes, 0xAA);
    encodeFrame(frame, {2, 7100000}, true);
    encodeRows(frame, std::array{Sample(16068 / 32768.0F, -3196 / 32768.0F)}, {});
    EXPECT_EQ(frame, hex("7F 7F 7F 05 00 6C 56 60 00 00 00 00 F3 84 3E C4", 512));
}

// Built from the gateware's register map.
TEST(Hpsdr1Wire, HermesLite2Registers) {
    const Model lite = chooseModel(std::nullopt, {.model = "hermeslite2"});
    Wanted wanted{.tuning = {std::vector<ReceiverState>(4, {7.1e6})}, .gains = {{{Input::Main, Gain::Lna}, 20}}};
    std::vector<Command> commands;
    renderRegisters(lite, {2, 192000}, wanted, {{7.1e6, true, Antenna::Ant1, 7.5, true}, true, false, true}, commands);
    EXPECT_EQ(commands.front(), (Command{0x00, 0x0288000C}));
    EXPECT_THAT(commands, testing::IsSupersetOf({Command{0x0A, 0x00000060}, Command{0x09, 0xF0080000},
                                                 Command{0x01, 0x006C5660}, Command{0x0E, 0x0000C000}}));
}

TEST(Hpsdr1Wire, AtlasDeclaresItsBoards) {
    Wanted wanted{.tuning = {std::vector<ReceiverState>(3, {7.1e6})}};
    std::vector<Command> commands;
    Model metis = chooseModel(std::nullopt, {.model = "metis"});
    renderRegisters(metis, {}, wanted, {}, commands);
    EXPECT_EQ(commands.front().value, 0xF8000404);
    metis.transmits = false;
    renderRegisters(metis, {}, wanted, {}, commands);
    EXPECT_EQ(commands.front().value >> 24U, 0x58);
}

TEST(FrameSync, FindsFramesAmongLookAlikesAndDropsOneWithBytesMissing) {
    Bytes stream = hex("7F 7F 7F 00 11");
    for (Byte number = 0; number < 9; ++number) {
        Bytes frame = hex("7F 7F 7F 00 00 100: 7F 7F 7F 7F 7F", number == 4 ? 500 : 512);
        frame[4] = number;
        stream.insert(stream.end(), frame.begin(), frame.end());
    }
    std::vector<std::pair<int, bool>> seen;
    FrameSync sync([&](ByteView frame, bool afterLoss) { seen.emplace_back(frame[4], afterLoss); });
    for (const Byte byte : stream) sync.push({&byte, 1});
    EXPECT_EQ(seen, (std::vector<std::pair<int, bool>>{
                        {0, true}, {1, false}, {2, false}, {3, false}, {5, true}, {6, false}, {7, false}}));
}

TEST(IntelHex, IsReadHoweverItWasSaved) {
    using namespace std::string_literals;
    const std::vector<HexRecord> program{{0, {0x02, 0x00, 0x0B}}, {0x0B, {0x80, 0xFE}}};
    std::string wide = "\xFF\xFE";
    for (const char letter : ":0300000002000BF0\r\n:02000B0080FE75\r\n:00000001FF"s) wide += {letter, '\0'};
    for (const std::string& file : {":0300000002000BF0\n:02000B0080FE75\n:00000001FF\n"s,
                                    "\xEF\xBB\xBF:0300000002000bf0\r\n\r\n:02000b0080fe75 \r\n:00000001ff\x1A"s,
                                    ":020000040000FA\r:0300000002000BF0\r:02000B0080FE75\r:00000001FF\r"s, wide}) {
        EXPECT_EQ(parseIntelHex(file), program);
    }
}

TEST(IntelHex, NamesTheLineAtFault) {
    const std::map<std::string, std::string> faults{
        {":0300000002000BF0\r\n\r\n:02000B0080FE76\n", "line 3 has a bad checksum"},
        {":0300000002000BF0\n:02000B0080\n", "line 2 is not as long"},
        {":03000000O2000BF0\n", "line 1 has a character"},
        {"<html>", "line 1 is not an Intel HEX record"},
        {":020000040001F9\n", "beyond 64 KiB"},
        {":00000001FF\n", "no data"},
        {":0300000002000BF0\n", "cut short"}};
    for (const auto& fault : faults) {
        EXPECT_THAT([&] { parseIntelHex(fault.first); },
                    testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(fault.second)));
    }
}

}  // namespace
}  // namespace shortwave::hpsdr1
