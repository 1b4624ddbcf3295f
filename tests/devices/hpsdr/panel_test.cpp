// The keyer worked by the host, and the lesser controls and readings of HPSDR radios.

#include <numbers>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

bool isClassic(const Row& row) {
    return row.is("hpsdr") && row.transmits && !row.is("hpsdr1/hermeslite") && !row.is("hpsdr1/r");
}

class HostCw : public RowTest {
protected:
    // With the key down.
    void press(const std::string& more = "") {
        open("keyer=straight,pa=true," + more).setFrequency(tx, 0, 7.02e6);
        rig->setGain(tx, 0, 5);
        reader = std::make_unique<Reader>(*rig);
        rig->writeSetting("cw_key", "true");
        ASSERT_TRUE(eventually([&] { return rig.fact("key_presses") == 1; }));
    }
    void expectLatched(const std::string& fault) {
        EXPECT_TRUE(eventually([&] { return rig->readSensor("tx_fault") != "none"; }));
        EXPECT_THAT(rig->readSensor("tx_fault"), testing::AnyOf(fault, "stall"));
        EXPECT_TRUE(rig.reaches("cw.key", 0) && rig.reaches("tx.drive", 0));
        for (const char* state : {"false", "true"}) {
            rig->writeSetting("cw_key", state);
            reader->collect(10000);
        }
        EXPECT_EQ(rig.fact("key_presses"), 1);
    }

    std::unique_ptr<Reader> reader;
};

INSTANTIATE_TEST_SUITE_P(On, HostCw,
                         testing::ValuesIn(rowsWhere([](const Row& row) { return row.is("hpsdr") && row.typical; })),
                         nameOfRow);

TEST_P(HostCw, EachContactReachesTheKeyerAndABandChangeLiftsItFirst) {
    press();
    EXPECT_GT(rig.fact("tx.drive"), 0);
    rig->setFrequency(tx, 0, 21.02e6);
    EXPECT_TRUE(rig.reaches("key_presses", 2));
    EXPECT_NEAR(rig.fact("tx.frequency"), 21.02e6, 1);
    rig->writeSetting("cw_key", "false");
    EXPECT_TRUE(rig.reaches("cw.key", 0));
    for (const std::string paddle : {"dot", "dash"}) {
        rig->writeSetting("cw_" + paddle, "on");
        EXPECT_EQ(rig->readSetting("cw_" + paddle), row.hasLite2Gateware() ? "" : "true");
        EXPECT_TRUE(row.hasLite2Gateware() || rig.reaches("cw." + paddle, 1));
        rig->writeSetting("cw_" + paddle, "nonsense");
        EXPECT_TRUE(rig.reaches("cw." + paddle, 0));
    }
    rig->writeSetting("cw_key", "true");
    ASSERT_TRUE(rig.reaches("cw.key", 1));
    reader.reset();
    EXPECT_TRUE(rig.reaches("cw.key", 0));
    EXPECT_EQ(rig->readSetting("cw_key"), "false");
}

TEST_P(HostCw, IsNeverListedOrTakenFromArgumentsSlicesOrEarlier) {
    open("keyer=straight,cw_key=true").setFrequency(tx, 0, 7.02e6);
    for (const auto& info : rig->getSettingInfo()) EXPECT_THAT(info.key, Not(testing::StartsWith("cw_")));
    rig->writeSetting("cw_key", "true");
    EXPECT_EQ(logged("ignoring cw_key, which needs"), 1);
    const DeviceOwner slice = makeDevice(rig.arguments() + ",slice=1");
    Reader listener(*slice);
    slice->writeSetting("cw_key", "true");
    ASSERT_TRUE(rig.reaches("keyer", 1));
    listener.collect(20000);
    EXPECT_EQ(rig.fact("key_presses"), 0);
}

TEST_P(HostCw, TimesOutAndLatchesUntilTheKeyerHasBeenOff) {
    press("tx_timeout_s=0.5");
    expectLatched("timeout");
    rig->writeSetting("keyer", "off");
    EXPECT_TRUE(eventually([&] { return rig->readSensor("tx_fault") == "none"; }));
    rig->writeSetting("keyer", "straight");
    ASSERT_TRUE(rig.reaches("keyer", 1));
    EXPECT_EQ(rig.fact("key_presses"), 1);
    rig->writeSetting("cw_key", "true");
    EXPECT_TRUE(rig.reaches("key_presses", 2));
}

TEST(HostCwOnProtocol2, DoesNotComeBackAfterTheRadioHasRestarted) {
    Rig rig("hpsdr2/orion2");
    rig.open("keyer=straight,pa=true").setFrequency(tx, 0, 7.02e6);
    Reader reader(*rig);
    reader.collect(48000);
    rig->writeSetting("cw_key", "true");
    ASSERT_TRUE(rig.reaches("cw.key", 1));
    rig.radio.setPower(false);
    rig.radio.setPower(true);
    EXPECT_TRUE(eventually([&] { return logged("transmission stopped") != 0; }));
    EXPECT_TRUE(rig.reaches("cw.key", 0));
}

TEST_P(HostCw, StopsForAHighSwr) {
    press();
    rig.work([&](sim::Panel& panel) { panel = {.forwardWatts = row.hasLite2Gateware() ? 4.0 : 40.0, .swr = 77}; });
    expectLatched("swr");
}

TEST_P(HostCw, DoesNotComeBackAfterAnInhibit) {
    if (row.onUsb()) GTEST_SKIP() << "it has no such input";
    press("tx_inhibit=true");
    rig.work([](sim::Panel& panel) { panel.inputs = 0; });
    ASSERT_TRUE(rig.reaches("cw.key", 0));
    rig.work([](sim::Panel& panel) { panel.inputs = 0x0F; });
    expectLatched("inhibit");
}

TEST_P(HostCw, DoesNotComeBackAfterAnOutage) {
    if (row.onUsb()) GTEST_SKIP() << "it has no cable to pull";
    press();
    rig.radio.setPower(false);
    ASSERT_TRUE(eventually([&] { return rig.sensor("connected") == 0; }));
    rig.radio.setPower(true);
    ASSERT_TRUE(eventually([&] { return rig.sensor("connected") == 1; }));
    expectLatched("outage");
}

ROW_SUITE(Panel, isClassic(row));

TEST_P(Panel, SettingsAreListedWhereTheyAreObeyedAndReachTheRadio) {
    const std::string_view key = row.hardwareKey;
    const bool saturn = key == "saturn";
    const bool jack = saturn || key.starts_with("orion") || key == "anan8000" || key == "g2e";
    const bool mutes = row.is("hpsdr2") && (saturn || key == "orion2" || key == "anan8000");
    open("keyer=iambic_a,keyer_strict=on,keyer_delay_ms=22,line_gain=-10,mic_ptt_tip=on,speaker_mute=on")
        .setFrequency(tx, 0, 7.02e6);
    rig->writeSetting("mic_input", "xlr");
    const Reader reader(*rig);
    const sim::Facts expected{{"keyer.delay", 22},      {"keyer.strict", 1},     {"line_gain", -10.5},
                              {"mic.ptt_on_tip", jack}, {"speaker_mute", mutes}, {"mic.xlr", saturn}};
    for (const auto& [name, value] : expected) EXPECT_TRUE(rig.reaches(name, value)) << name;
    EXPECT_EQ(rig->readSetting("line_gain"), "-10.5");
    EXPECT_EQ(rig->readSetting("mic_ptt_tip").empty(), !jack);
    EXPECT_EQ(rig->readSetting("speaker_mute").empty(), !mutes);
    EXPECT_EQ(rig->readSetting("apollo").empty(), std::string_view(row.model) != "hpsdr1/hermes");
}

TEST_P(Panel, ContactsAndRawMetersAreRead) {
    open().setFrequency(tx, 0, 7.02e6);
    Writer writer(*rig);
    for (const bool dot : {true, false}) {
        rig.work([&](sim::Panel& panel) { panel = {.dot = dot, .dash = !dot}; });
        EXPECT_TRUE(eventually(
            [&] { return (rig.sensor("dot_in") == 1) == dot && rig.sensor("dot_in") + rig.sensor("dash_in") == 1; }));
    }
    const Carrier carrier(writer);
    EXPECT_TRUE(eventually([&] { return rig.sensor("exciter_power") == 1234; }));
    const bool hasInputs = !rig->readSensor("supply_voltage").empty() && rig->readSensor("pa_current").empty();
    EXPECT_EQ(rig->readSensor("user_adc0") + rig->readSensor("user_adc1"), hasInputs ? "541.000442.000" : "");
}

TEST(Apollo, HasItsFilterAlwaysAndTunesOnlyWhenAskedAndKeyed) {
    Rig rig("hpsdr1/hermes");
    rig.open("apollo=filter,apollo_tune=true").setFrequency(tx, 0, 14.2e6);
    Writer writer(*rig);
    EXPECT_TRUE(rig.reaches("apollo", 0b1001));
    rig->writeSetting("apollo", "tuner");
    rig->writeSetting("apollo_tune", "true");
    rig->writeSetting("keyer", "straight");
    ASSERT_TRUE(rig.reaches("keyer", 1));
    const double commands = rig.fact("commands");
    ASSERT_TRUE(eventually([&] { return rig.fact("commands") > commands + 40; }));
    EXPECT_EQ(rig.fact("apollo"), 0b1011) << "a keyer that is only ready gives it no carrier";
    const Carrier carrier(writer);
    EXPECT_TRUE(rig.reaches("apollo", 0b1111) && rig.comesOnAir());
    rig->writeSetting("apollo_tune", "false");
    EXPECT_TRUE(rig.reaches("apollo", 0b1011));
}

TEST(Atlas, NamesItsBoardsAndHasItsDb9Outputs) {
    SKIP_UNLESS_ISOLATED();
    for (const std::string model : {"metis", "atlas", "ozy"}) {
        Rig rig(model, {.mercuries = 4});
        const Reader reader(rig.open());
        EXPECT_TRUE(eventually([&] {
            auto info = rig->getHardwareInfo();
            return info["mercury"] + info["mercury2"] + info["mercury4"] + info["penelope"] == "3.43.53.71.8";
        })) << model;
        rig->writeGPIO("DB9", 0xFA);
        EXPECT_EQ(rig->listGPIOBanks().back(), model == "ozy" ? "MAIN" : "DB9");
        EXPECT_EQ(rig->readGPIO("DB9"), model == "ozy" ? 0 : 0x0A);
        EXPECT_TRUE(rig.reaches("db9", rig->readGPIO("DB9")));
    }
}

TEST(Atlas, EachMercuryIsAnAntennaWithItsOwnPad) {
    Rig rig("atlas", {.mercuries = 4});
    rig.setAir({{7.105e6, -30, "RX3"}, {7.105e6, -35, "RX4"}});
    Reader reader(rig.open());
    rig->setAntenna(rx, 0, "RX3");
    rig->setGain(rx, 0, -20);
    EXPECT_TRUE(reader.hears(7.105e6, -30 - 20 - 9.84));
    rig->setAntenna(rx, 0, "RX4");
    EXPECT_TRUE(reader.hears(7.105e6, -35 - 9.84));
}

TEST(FeedbackPath, HasItsOwnSocketAndAttenuationWhileKeyed) {
    for (const auto& [model, dac] : {std::pair{"saturn", 1U}, {"hpsdr1/orion2", 4U}}) {
        Rig rig(model);
        rig.open("feedback_antenna=bypass,feedback_attenuation=17").setFrequency(tx, 0, 7.1e6);
        rig->setAntenna(rx, dac, "DAC");
        const Reader reader(*rig, {0, dac});
        EXPECT_EQ(rig.fact("bypass_jack") + rig.fact("gain"), 0);
        Writer writer(*rig);
        const Carrier carrier(writer);
        EXPECT_TRUE(rig.reaches("bypass_jack", 1) && rig.reaches("gain", -17)) << model;
    }
}

TEST(SecondWideband, ComesLastAndOnlyInsteadOfTheFirstAtItsPeriod) {
    Rig rig("hpsdr2/orion2");
    rig.setAir({{10e6, -20, "RX2"}});
    EXPECT_EQ(rig.open("aux=true,filter=bypass,wideband_period_ms=200").getChannelInfo(rx, 5)["kind"], "microphone");
    Reader second(*rig, {6}, "", "F32");
    EXPECT_NEAR(levelAt(second.burst().channels[0], 122.88e6, 10e6), -26, 0.2);
    const auto error = [&] {
        const long long before = second.burst().time;
        return std::chrono::abs(Duration(second.burst().time - before) - 200ms);
    };
    EXPECT_LE(bestOf(10, 20ms, error), 20ms);
    EXPECT_THAT(failureOf([&] { Reader(*rig, {4}, "", "F32"); }), HasSubstr("did not start"));
    EXPECT_EQ(logged("one wideband path"), 1);
}

TEST(Saturn, HasFourCoherentPairs) {
    Rig rig("saturn");
    rig.open("coherent=true,coherent_pairs=4");
    std::vector<sim::Carrier> air;
    for (const std::size_t even : {0, 2, 4, 6}) {
        rig->setFrequency(rx, even + 1, 7e6 + 1e6 * static_cast<double>(even));
        rig->setAntenna(rx, even + 1, "RX2");
        air.push_back({rig->getFrequency(rx, even) + 3000, -40});
    }
    rig.setAir(air);
    const Chunk chunk = Reader(*rig, {0, 1, 2, 3, 4, 5, 6, 7}).collect(2048);
    for (const std::size_t even : {0, 2, 4, 6}) {
        const auto ratio =
            componentAt(chunk.channels[even + 1], 48000, 3000) / componentAt(chunk.channels[even], 48000, 3000);
        EXPECT_NEAR(std::arg(ratio) * 180 / std::numbers::pi, 60, 0.5) << even;
    }
    EXPECT_EQ(warningsAndErrors(), 0);
}

}  // namespace
}  // namespace shortwave::test
