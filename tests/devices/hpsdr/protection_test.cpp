// Protecting the amplifier. The emulator itself complains of overdrive, of the range and of the preamplifier.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

bool offers(SoapySDR::Device& device, const std::string& key) {
    return !device.readSetting(key).empty();
}

// Keys, brings on the danger, and gives how much signal went out under it.
Duration exposure(Rig& rig, const std::string& fault, const std::function<void(sim::Panel&)>& endanger) {
    const sim::Panel before = rig.radio.with([](World& world) { return world.panel; });
    Writer writer(*rig);
    const Carrier carrier(writer);
    EXPECT_TRUE(rig.comesOnAir());
    rig.work(endanger);
    EXPECT_TRUE(eventually([&] { return carrier.refused && rig.fact("keyed") == 0; }));
    EXPECT_THAT(rig->readSensor("tx_fault"), testing::AnyOf(fault, "stall"));
    const std::size_t keyings = rig.transmissions().size();
    rig.work([&](sim::Panel& panel) { panel = before; });
    for (int i = 0; i < 60; ++i) EXPECT_EQ(writer.write(tone(100, writer.rate(), 0)), SOAPY_SDR_STREAM_ERROR);
    EXPECT_EQ(rig.transmissions().size(), keyings) << "it is latched";
    return rig.transmissions().back().endangered;
}

void expectItKeysAgain(Rig& rig) {
    EXPECT_TRUE(eventually([&] { return rig->readSensor("tx_fault") == "none"; }));
    Writer writer(*rig);
    writer.send(tone(500, writer.rate(), 0));
}

ROW_SUITE(Protecting, row.transmits && !row.is("tangerine"));

TEST_P(Protecting, FullDriveOnAnyBandHarmsNothing) {
    SoapySDR::Device& device = open("pa=true");
    const bool limited = !row.is("hpsdr1/hermeslite") && !row.is("hpsdr1/r");
    const double full = device.getGainRange(tx, 0).maximum();
    device.setGain(tx, 0, full);
    Writer writer(device);
    for (const double hertz : {1.9e6, 14.2e6, 21.2e6, 28.5e6}) {
        device.setFrequency(tx, 0, hertz);
        writer.send(tone(300, writer.rate(), 0, 1));
        const sim::Transmission sent = rig.transmissions().back();
        if (!limited) {
            EXPECT_EQ(device.getGain(tx, 0), full);
            continue;
        }
        const double drive = sent.path.drive * static_cast<double>(std::abs(sent.samples.at(0)));
        EXPECT_NEAR(48 + 20 * std::log10(drive / 255), device.getGain(tx, 0), 0.1);
        EXPECT_NEAR(drive / sent.path.ratedDrive.value_or(0), 1, 0.03);
    }
    EXPECT_EQ(logged("drive_limit=auto"), limited ? 1 : 0);
    device.writeSetting("drive_limit", "5.1");
    EXPECT_EQ(device.getGain(tx, 0, "DRIVE"), 5);
}

TEST_P(Protecting, AHighSwrUnkeysAndLatches) {
    open("pa=true").setFrequency(tx, 0, 7.1e6);
    if (!offers(*rig, "swr_limit")) {
        EXPECT_THAT(rig->listSensors(), Not(Contains("swr")));
        return;
    }
    // Above a tenth of each rating, and within each meter's scale.
    const double watts = row.hasLite2Gateware() ? 4 : 40;
    const auto openCircuit = [&](sim::Panel& panel) {
        panel.forwardWatts = watts;
        panel.swr = 77;
    };
    EXPECT_LE(bestOf(5, 300ms, [&] { return exposure(rig, "swr", openCircuit); }), 300ms);
    EXPECT_GE(logged("swr_limit=3"), 1);
    expectItKeysAgain(rig);
}

TEST_P(Protecting, TheInhibitInputIsHeededOnRequest) {
    open("tx_inhibit=true").setFrequency(tx, 0, 7.1e6);
    const std::string_view key = row.hardwareKey;
    const bool lacksOne = key == "atlas" || key == "metis" || key == "ozy" || key == "hermeslite" || row.is("hpsdr1/r");
    ASSERT_EQ(offers(*rig, "tx_inhibit"), !lacksOne);
    if (lacksOne) return;
    const unsigned line = key == "orion2" || key == "saturn" || key == "anan7000" || key == "anan8000" ? 2 : 1;
    rig.work([&](sim::Panel& panel) { panel.inputs = 0x0F ^ line; });
    {
        Writer writer(*rig);
        writer.write(tone(500, writer.rate(), 0));
        EXPECT_TRUE(eventually([&] { return rig->readSensor("tx_fault") == "inhibit"; }));
        EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
        rig.work([&](sim::Panel& panel) { panel.inputs = line; });
    }
    const Reader reader(*rig);
    expectItKeysAgain(rig);
    rig.work([&](sim::Panel& panel) { panel.inputs = 0x0F; });
    ASSERT_TRUE(eventually([&] { return rig->readGPIO("MAIN") >> 8U == 0x0F; }));
    EXPECT_LE(
        bestOf(5, 300ms, [&] { return exposure(rig, "inhibit", [&](sim::Panel& panel) { panel.inputs ^= line; }); }),
        300ms);
    rig.work([&](sim::Panel& panel) { panel.inputs = 0; });
    rig->writeSetting("tx_inhibit", "false");
    expectItKeysAgain(rig);
}

TEST_P(Protecting, TheSixMetrePreamplifierIsOutWhileKeyed) {
    SoapySDR::Device& device = open();
    device.writeSetting("filter", "6m");
    device.setFrequency(tx, 0, row.is("hpsdr1/hermeslite") || row.is("hpsdr1/radioberry") ? 28e6 : 50.1e6);
    Writer writer(device);
    writer.send(tone(500, writer.rate(), 0));
    EXPECT_FALSE(rig.transmissions().at(0).path.preamplifierIn);
}

TEST(Protection, OutsideItsRangeTheAmplifierIsOffOrNothingKeys) {
    struct Case {
        const char* model;
        const char* arguments;
        bool keys;
        const char* warning;
    };
    for (const Case& one : {Case{"saturn", "pa=true", true, "so it stays off"},
                            {"hpsdr1/hermes", "", true, "if one is fitted"},
                            {"hpsdr2/orion2", "", false, "unless drive_limit"},
                            {"hpsdr1/orion2", "drive_limit=10", true, "if one is fitted"}}) {
        Rig rig(one.model);
        const std::size_t warnings = logged(one.warning);
        rig.open(one.arguments).setFrequency(tx, 0, 61e6);
        Writer writer(*rig);
        writer.send(tone(500, writer.rate(), 0));
        ASSERT_EQ(rig.transmissions().size(), one.keys ? 1 : 0) << one.model;
        if (one.keys) EXPECT_FALSE(rig.transmissions()[0].path.amplifier);
        EXPECT_EQ(logged(one.warning), warnings + 1);
    }
}

TEST(Protection, BetweenBandsTheLowerLimitHoldsAndWithTheAmplifierOffNone) {
    Rig rig("saturn");
    SoapySDR::Device& device = rig.open();
    device.setGain(tx, 0, 48);
    EXPECT_EQ(device.getGain(tx, 0), 48);
    device.writeSetting("pa", "true");
    for (const auto& [hertz, limit] :
         {std::pair(2e6, 39.0), {2.1e6, 36.375}, {20.9e6, 36.375}, {21e6, 39.875}, {137e3, 48}}) {
        device.setFrequency(tx, 0, hertz);
        EXPECT_EQ(device.getGain(tx, 0), limit) << hertz;
    }
}

TEST(Protection, TheKeyerClosesTheRelayHeedsTheDriveAndStopsForAHighSwr) {
    for (const char* model : {"hpsdr2/anan10e", "metis"}) {
        Rig rig(model);
        rig.open("keyer=straight").setFrequency(tx, 0, 7.1e6);
        rig->setGain(tx, 0, 30);
        const Reader reader(*rig);
        ASSERT_TRUE(rig.reaches("keyer", 1));
        rig.work([](sim::Panel& panel) { panel.ptt = true; });
        EXPECT_TRUE(rig.reaches("tx.amplifier", 1));
        EXPECT_TRUE(rig.reaches("tx.drive", 32));
        rig.work([](sim::Panel& panel) { panel.swr = 77; });
        EXPECT_TRUE(rig.reaches("keyer", 0));
        EXPECT_EQ(rig->readSensor("tx_fault"), "swr");
        rig.work([](sim::Panel& panel) { panel = {}; });
        rig->writeSetting("keyer", "off");
        ASSERT_TRUE(eventually([&] { return rig->readSensor("tx_fault") == "none"; }));
        rig->writeSetting("keyer", "straight");
        EXPECT_TRUE(rig.reaches("keyer", 1));
        if (model[0] == 'h') EXPECT_TRUE(rig.reaches("tx.amplifier", 0)) << "or the receiver would be deaf";
    }
}

TEST(Protection, AMicrophonesPttGetsTheTransmittersFiltersAndNoDrive) {
    Rig rig("hpsdr1/hermes");
    rig.open("filter=hpf_1.5").setFrequency(rx, 0, 28e6);
    rig->setFrequency(tx, 0, 3.6e6);
    rig->setGain(tx, 0, 30);
    const Reader reader(*rig);
    EXPECT_EQ(rig.fact("tx.low_pass_suits"), 0);
    rig.work([](sim::Panel& panel) { panel.ptt = true; });
    EXPECT_TRUE(rig.reaches("tx.low_pass_suits", 1));
    EXPECT_EQ(rig.fact("tx.drive"), 0);
    rig.work([](sim::Panel& panel) { panel.ptt = false; });
    rig->setFrequency(rx, 0, 3.6e6);
    rig->setFrequency(tx, 0, 28e6);
    ASSERT_TRUE(rig.reaches("tx.frequency", 28e6));
    EXPECT_TRUE(rig.reaches("tx.low_pass_suits", 1)) << "never too low, even before the PTT";
}

TEST(Protection, WithBandVoltsTheDriverStopsAHotHermesLite2) {
    Rig rig("hermeslite2");
    rig.work([](sim::Panel& panel) { panel.usesBandVolts = true; });
    rig.open("band_volts=true").setFrequency(tx, 0, 7.1e6);
    const Reader reader(*rig);
    EXPECT_EQ(rig.fact("dither"), 1);
    EXPECT_LE(
        bestOf(5, 300ms, [&] { return exposure(rig, "temperature", [](sim::Panel& panel) { panel.celsius = 56; }); }),
        300ms);
    expectItKeysAgain(rig);
}

class Rivals : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(On, Rivals, testing::Values("hpsdr2/orion2", "saturn"));

TEST_P(Rivals, NothingKeysWhileADisplacedHostStillSends) {
    Rig rig(GetParam());
    rig.work([](sim::Panel& panel) { panel.rival = true; });
    ASSERT_TRUE(rig.reaches("running", 1));
    rig.open("force=true").setFrequency(tx, 0, 7.1e6);
    {
        Writer writer(*rig);
        EXPECT_EQ(writer.write(tone(500, writer.rate(), 0)), SOAPY_SDR_STREAM_ERROR);
        EXPECT_EQ(rig->readSensor("tx_fault"), "rival");
        EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
        rig.work([](sim::Panel& panel) { panel.rival = false; });
    }
    Writer writer(*rig);
    writer.send(tone(500, writer.rate(), 0));
}

TEST_P(Rivals, OneThatComesInMidBurstEndsIt) {
    Rig rig(GetParam());
    rig.open().setFrequency(tx, 0, 7.1e6);
    {
        Writer writer(*rig);
        const Carrier carrier(writer);
        ASSERT_TRUE(eventually([&] { return rig.comesOnAir() && rig.transmissions().back().samples.size() > 60000; }));
        rig.work([](sim::Panel& panel) { panel.rival = true; });
        ASSERT_TRUE(eventually([&] { return carrier.refused.load(); }));
        EXPECT_EQ(rig->readSensor("tx_fault"), "rival");
        EXPECT_LE(rig.transmissions().size(), 3);
    }
    rig.close();
    // Its first packet does this, and no driver can prevent it.
    rig.expectComplaint("a relay moved under power");
    rig.radio.with([](World& world) { world.violations.clear(); });
}

}  // namespace
}  // namespace shortwave::test
