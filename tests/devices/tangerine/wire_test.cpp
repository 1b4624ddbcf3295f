// The packets here were observed with the protocol author's DESim3 and DESim2, unless a test says otherwise.

#include "devices/tangerine/wire.hpp"
#include "tests/support/hex.hpp"

namespace shortwave::tangerine {
namespace {

using test::hex;
using testing::ElementsAre;

TEST(TangerineWire, DiscoveryReplies) {
    EXPECT_EQ(decodeDiscoveryReply(hex("EF FE 02 10: 07", 60)), Board::DataEngine);
    // From the firmware's source.
    EXPECT_EQ(decodeDiscoveryReply(hex("FE EF 02 00 07 ED 2A 22 16 07", 64)), Board::DevelopmentKit);
    EXPECT_EQ(decodeDiscoveryReply(hex("EF FE 02 7: 07 10: 06", 60)), std::nullopt);
}

TEST(TangerineWire, CommandsAndAnswers) {
    using namespace std::string_view_literals;
    EXPECT_THAT(
        ratesIn(decodeAnswer(asBytes("RT 0 8 1 375 2 4000 3 8000 4 24000 5 48000 6 96000 7 192000 \n\0 8 5"sv))),
        ElementsAre(8, 375, 4000, 8000, 24000, 48000, 96000, 192000));
    EXPECT_THAT(ratesIn(decodeAnswer(hex("44 52 00 00 01 00 00 00 08 00 00 00 02 00 00 00 A0 0F 00 00", 164))),
                ElementsAre(8, 4000));
    EXPECT_THAT(decodeAnswer(hex("41 4B 20 30 20 35 30 30 30 31 20 30", 20)).numbers, ElementsAre(0, 50001, 0));
    EXPECT_TRUE(decodeAnswer(hex("4F 4B")).accepted());
    EXPECT_TRUE(decodeAnswer(hex("41 4B 20 0A", 20)).accepted());
    EXPECT_TRUE(decodeAnswer(asBytes("NAK\n")).refused());
    EXPECT_EQ(decodeAnswer(asBytes("NK 5")).code(), 5);
    EXPECT_EQ(configureReceivers(48000, std::vector<Subchannel>{{0, 7.1e6}, {0, 10e6}, {1, 14.1e6}}),
              "CH 0 VT 3 48000 0 0 7.100000 1 0 10.000000 2 1 14.100000");
    EXPECT_EQ(setAttenuators(10, 20), "MW 0x0001 0x0000 0x0000 0xDD");
}

TEST(TangerineWire, ACarrierAboveTheTuningTurnsForwards) {
    const Bytes packet =
        hex("1C 5A 18 20 52 47 01 02 88 99 28 6B 00 00 00 00 01 00 00 00 00 00 00 00 00 00 00 BE D7 B3 5D 3E EA 46 77 "
            "BE EE 83 84 BD",
            8216);
    const DataPacket data = decodeData(packet).value_or(DataPacket{0, 0, 0, packet});
    EXPECT_EQ(data.subchannels, 1);
    EXPECT_EQ(data.seconds, 1797822856);
    EXPECT_EQ(data.counter, 1);
    const auto samples = test::decoded(WireFormat::LittleFloat, data.samples, 8, 2);
    EXPECT_EQ(samples[0].real(), -0.125F);
    EXPECT_NEAR(test::degreesFrom(samples[0], samples[1]), 75, 0.01);
}

}  // namespace
}  // namespace shortwave::tangerine
