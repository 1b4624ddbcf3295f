// The messages here were sent by CuteSDR 1.20 or by a real NetSDR, unless a test says otherwise.

#include <numbers>

#include "devices/rfspace/ad6620.hpp"
#include "devices/rfspace/items.hpp"
#include "devices/rfspace/reassembler.hpp"
#include "tests/support/hex.hpp"

namespace shortwave::rfspace {
namespace {

using test::copyOf;
using test::hex;

TEST(RfspaceWire, AStartAsCuteSdrSendsIt) {
    const Unit unit{modelFor("NetSDR", ""), {{0, 34e6}}};
    Wanted wanted{.tuning = {{{7.1e6, Input::Main, 62500}}}, .gains = {{{Input::Main, Gain::Adc}, 3.5}}};
    wanted.settings.dither = wanted.settings.smallPackets = true;
    const Plan plan = planFor(unit, wanted, 1);
    std::vector<Bytes> sent;
    for (const auto& items : {planItems(unit, plan), liveItems(unit, plan, wanted)}) {
        for (const ItemValue& value : items) sent.push_back(encodeControl(Type::Set, value.item, value.parameters));
    }
    EXPECT_THAT(sent, testing::IsSupersetOf({hex("0A 00 20 00 00 60 56 6C 00 00"), hex("05 00 19 00 00"),
                                             hex("06 00 44 00 00 00"), hex("06 00 8A 00 00 03"), hex("05 00 C4 00 01"),
                                             hex("06 00 38 00 00 00")}));
    EXPECT_EQ(plan.divisor, 1280);
    EXPECT_EQ(encodeControl(Type::Set, Item::SampleRate, channelValue(0, 4, 62500)), hex("09 00 B8 00 00 24 F4 00 00"));
    EXPECT_EQ(encodeControl(Type::Set, Item::Run, startParameters(unit.model, plan)), hex("08 00 18 00 80 02 80 00"));
    EXPECT_EQ(encodeControl(Type::Request, Item::Status, {}), hex("04 20 05 00"));
    EXPECT_EQ(startParameters(modelFor("SDR-14", ""), {}), hex("81 02 00 01"));
}

TEST(RfspaceWire, RepliesAreReassembledFromAnySplit) {
    const Bytes stream = hex(
        "0B 00 01 00 4E 65 74 53 44 52 00  05 20 05 00 20  02 00  07 00 04 00 00 67 00  09 00 B8 00 00 20 A1 07 00");
    for (std::size_t piece = 1; piece <= stream.size(); ++piece) {
        std::vector<std::pair<Type, Bytes>> seen;
        Reassembler reassembler([&](const Message& message) { seen.emplace_back(message.type, copyOf(message.body)); });
        for (std::size_t at = 0; at < stream.size(); at += piece)
            reassembler.push(ByteView(stream).subspan(at, std::min(piece, stream.size() - at)));
        ASSERT_EQ(seen.size(), 5);
        EXPECT_EQ(cleanText(asText(Message{seen[0].first, seen[0].second}.parameters())), "NetSDR");
        EXPECT_EQ(seen[1].first, unsolicitedType);
        EXPECT_TRUE((Message{seen[2].first, seen[2].second}.isNak()));
        EXPECT_EQ(readLittle(seen[3].second, 3, 2), 103);
        EXPECT_EQ(readLittle(seen[4].second, 3, 4), 500000);
    }
}

TEST(RfspaceWire, ABlockWithBytesMissingIsNeverPassedOn) {
    Bytes block(8194, 0xEE);
    writeBig(block, 0, 2, 0x0080);
    int blocks = 0;
    Reassembler reassembler([&](const Message&) { ++blocks; });
    reassembler.push(block);
    reassembler.push({});
    EXPECT_EQ(blocks, 1);
    reassembler.push(ByteView(block).first(8000));
    reassembler.push({});
    reassembler.push(block);
    EXPECT_TRUE(reassembler.lostFraming());
    EXPECT_EQ(blocks, 1);
}

// Built from the layouts.
TEST(RfspaceWire, DiscoveryAndData) {
    EXPECT_EQ(encodeProbe(), hex("38 00 5A A5 00", 56));
    const auto radio =
        decodeAnnouncement(
            hex("67 00 5A A5 01 4E 65 74 53 44 52 21: 41 2C 42 0A 37: 64 01 A8 C0 53: 50 C3 87: 01", 103))
            .value_or(Announcement{});
    EXPECT_EQ(radio.endpoint.text(), "192.168.1.100:50000");
    EXPECT_EQ(radio.serial, "A_B");
    EXPECT_TRUE(radio.taken);

    const Bytes packet = hex("A4 85 01 00 00 00 40 00 00 C0", 1444);
    const DataPacket data = decodeData(packet).value_or(DataPacket{0, WireFormat::Little16, packet});
    EXPECT_EQ(data.number, 1);
    EXPECT_EQ(test::decoded(data.format, data.samples, 6, 1)[0], Sample(0.5F, -0.5F));
    EXPECT_FALSE(decodeData(hex("04 84", 1444)));
    EXPECT_EQ(modelFor("Mystery", "SDR\x04").name, "netsdr");
    EXPECT_EQ(modelFor("Mystery", "").name, "generic");
}

TEST(Ad6620, RegistersAreCuteSdrsAndTheFilterHasItsCheckValues) {
    const Ad6620Design design = designAd6620(1200);
    const auto writes = ad6620Registers(design, 0);
    const std::vector<RegisterWrite> theirs{{0x300, 9},  {0x301, 6}, {0x305, 4}, {0x306, 7}, {0x307, 20},
                                            {0x308, 29}, {0x309, 4}, {0x30A, 4}, {0x30B, 0}, {0x30C, 255}};
    EXPECT_EQ(std::vector(writes.begin(), writes.begin() + 10), theirs);
    EXPECT_EQ(writes.back(), (RegisterWrite{0x300, 8}));
    for (const auto& [tap, value] :
         std::map<std::size_t, int>{{0, -1}, {64, 899}, {120, -32536}, {127, 146347}, {128, 146347}})
        EXPECT_NEAR(design.taps.at(tap), value, 2);
}

// Of the whole chain, from its integer taps, at a frequency in units of the output rate.
double chainResponse(const Ad6620Design& design, double frequency) {
    const double angle = std::numbers::pi * (frequency + 1e-9) / (design.cic2 * design.cic5 * design.fir);
    const double beforeFir = angle * design.cic2 * design.cic5;
    std::complex<double> fir;
    for (const std::int32_t tap : design.taps) fir = fir * std::polar(1.0, 2 * beforeFir) + static_cast<double>(tap);
    return std::abs(fir) / 0x1p19 * std::pow(std::sin(angle * design.cic2) / std::sin(angle), 2) /
           std::exp2(design.cic2Scale + 2) *
           std::pow(std::abs(std::sin(beforeFir) / std::sin(angle * design.cic2)), 5) / std::exp2(design.cic5Scale + 5);
}

class ContinuousRate : public testing::TestWithParam<unsigned> {};

TEST_P(ContinuousRate, HasLittleRippleAndFaintAliases) {
    const unsigned divisor = GetParam();
    const Ad6620Design design = designAd6620(divisor);
    for (const std::int32_t tap : design.taps) EXPECT_LT(std::abs(tap), 1 << 19);
    double worstAlias = 0;
    for (int step = -16; step <= 16; ++step) {
        const double frequency = 0.4 * step / 16;
        EXPECT_NEAR(20 * std::log10(chainResponse(design, frequency)), 0, 0.05);
        for (unsigned image = 1; image <= divisor / 2; ++image) {
            // Further out, only where the FIR's passband repeats does anything come near.
            if (image <= 2 * design.fir || image % design.fir == 0)
                worstAlias = std::max(worstAlias, chainResponse(design, image + frequency));
        }
    }
    EXPECT_LT(20 * std::log10(worstAlias), -85);
}

std::vector<unsigned> continuousDivisors() {
    std::vector<unsigned> divisors = divisorsOf(modelFor("SDR-14", ""));
    std::erase_if(divisors, [](unsigned divisor) { return divisor < leastContinuousUsbDivisor; });
    return divisors;
}

INSTANTIATE_TEST_SUITE_P(Ad6620, ContinuousRate, testing::ValuesIn(continuousDivisors()));

}  // namespace
}  // namespace shortwave::rfspace
