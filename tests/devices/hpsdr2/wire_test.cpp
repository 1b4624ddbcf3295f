// The packets here were sent by piHPSDR, by its simulator, or by Orion MkII gateware in a Verilog simulator.

#include "devices/hpsdr2/commands.hpp"
#include "tests/support/hex.hpp"

namespace shortwave::hpsdr2 {
namespace {

using test::copyOf;
using test::hex;

Bytes part(ByteView packet, std::size_t offset, std::size_t size) {
    return copyOf(packet.subspan(offset, size));
}

Commands commandsFor(const char* model, Input second, const hpsdr::Keying& keying) {
    Wanted wanted{.tuning = {{{7.1e6}, {14.01e6, second}, {7.1e6}, {7.1e6}}}, .routes = {{0b11}}};
    RunState state{{0b11}, keying, true};
    state.ddcs.rates.fill(48000);
    return renderCommands(chooseModel(std::nullopt, {.model = model}), wanted, state);
}

TEST(Hpsdr2Wire, Discovery) {
    EXPECT_EQ(encodeProbe(0), hex("4: 02", 60));
    const Identity radio =
        decodeIdentity(hex("4: 02 54 10 EC 9B 18 E6 05 26 13 20: 02 01 03", 60)).value_or(Identity{});
    EXPECT_FALSE(radio.busy);
    EXPECT_EQ(radio.mac.text(), "54:10:ec:9b:18:e6");
    EXPECT_EQ(radio.protocolVersion, 38);
    EXPECT_EQ(radio.gatewareVersion, 19);
    EXPECT_EQ(chooseModel(radio, {}).name, "orion2");
    EXPECT_EQ(chooseModel(radio, {}).receivers, 2);
    EXPECT_EQ(chooseModel(decodeIdentity(hex("4: 03 11: 0B 20: 04 01", 60)), {}).receivers, 10);
    EXPECT_EQ(chooseModel(decodeIdentity(hex("4: 02 11: 01 20: 0A 01", 60)), {}).lowestRate, 192000)
        << "a skimmer build";
}

TEST(Hpsdr2Wire, PhaseWords) {
    EXPECT_EQ(phaseWord(7.1e6, 122.88e6), 0x0ECAAAAB);
    EXPECT_EQ(phaseWord(14.01e6, 122.88e6), 0x1D300000);
}

TEST(Hpsdr2Wire, SettingsWhileReceiving) {
    const hpsdr::Keying idle{{.frequency = 7.1e6, .tuned = true, .amplifier = true}};
    const Commands hermes = commandsFor("hermes", Input::Main, idle);
    EXPECT_EQ(part(hermes.general, 37, 2), hex("08 01"));
    EXPECT_EQ(hermes.general[59], 1);
    EXPECT_EQ(copyOf(hermes.receivers), hex("4: 01 7: 03 18: 00 30 22: 18 24: 00 30 28: 18", 1444));
    EXPECT_EQ(part(hermes.transmitter, 4, 2), hex("01 00"));
    EXPECT_EQ(part(hermes.transmitter, 50, 10), hex("04 17 8: 1F 1F"));
    EXPECT_EQ(part(hermes.highPriority, 4, 13), hex("01 5: 0E CA AA AB 1D 30 00 00"));
    EXPECT_EQ(part(hermes.highPriority, 1428, 16), hex("09 20 00 00 01 10 00 20", 16));

    const Commands orion = commandsFor("orion2", Input::Second, idle);
    EXPECT_EQ(orion.general[59], 3);
    EXPECT_EQ(part(orion.highPriority, 1428, 8), hex("09 20 00 02 01 20 00 10"));
}

TEST(Hpsdr2Wire, SettingsWhileKeyed) {
    const Commands hermes =
        commandsFor("hermes", Input::Main, {{.frequency = 7.1e6, .tuned = true, .amplifier = true}, true, false, true});
    EXPECT_EQ(hermes.general[58], 1);
    EXPECT_EQ(hermes.highPriority[4], 3);
    EXPECT_EQ(part(hermes.highPriority, 329, 4), hex("0E CA AA AB"));
    EXPECT_EQ(part(hermes.highPriority, 1432, 12), hex("09 20 00 20 10: 1F 1F"));
}

TEST(Hpsdr2Wire, ACarrierAboveTheTuningTurnsForwards) {
    const Bytes packet =
        hex("12: 00 18 00 EE F6 93 A2 FB D5 24 F9 89 1D 08 06 08 06 13 A9 08 52 25 09 9C 35 FC 48 99", 1444);
    const auto samples = test::decoded(WireFormat::Big24, decodeDdc(packet).value_or(packet), 6, 4, true);
    for (std::size_t i = 1; i < samples.size(); ++i) {
        EXPECT_NEAR(std::abs(samples[i]), 0.0805, 0.0001);
        EXPECT_NEAR(test::degreesFrom(samples[i - 1], samples[i]), 75, 0.1);
    }
}

TEST(Hpsdr2Wire, AnUpperSidebandToneIsEncodedAsPiHpsdrDoes) {
    const Bytes theirs = hex("4: DD D1 BC FC 11 5D DD B5 7B FD 30 34 DD A2 A2 FE 4F D0");
    std::array<Sample, transmitSamples> samples{};
    samples[0] = Sample(-0x222E44, 0x03EEA3) * 0x1p-23F;
    for (std::size_t i = 1; i < 3; ++i)
        samples.at(i) = samples.at(i - 1) * std::polar(1.0F, 6.2831853F * 1000 / 192000);
    LongPacket ours{};
    encodeTransmit(ours, samples);
    for (std::size_t word = 4; word < theirs.size(); word += 3)
        EXPECT_NEAR(static_cast<double>(readBig(ours, word, 3)), static_cast<double>(readBig(theirs, word, 3)), 50);
}

}  // namespace
}  // namespace shortwave::hpsdr2
