// The AFEDRI, the Cloud radios, and programs that imitate an RFspace radio.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

TEST(Afedri, EachOfItsNamesIsKnownAndATrueSdrIpIsNotAsked) {
    for (const char* name : {"AFEDRI SDR-Net", "AFE822x SDR-Net", "SDR-IP", "AFEDRI-SDR"})
        EXPECT_EQ(Rig("afedri", {.chatters = true, .name = name}).open().getHardwareKey(), "afedri") << name;
    EXPECT_EQ(Rig("sdrip").open().getHardwareKey(), "sdrip");
}

TEST(Afedri, FourReceiversAreTunedApartOrLockedAndItsModeIsPutBack) {
    Rig rig("afedri", {.leftInUse = true, .receivers = 4});
    ASSERT_EQ(rig.open().getNumChannels(rx), 4);
    rig->setFrequency(rx, 3, 14.09e6);
    EXPECT_TRUE(Reader(*rig, {0, 3}).hears(14.1e6, -45 + 8, 1));
    rig->writeSetting("coherent", "true");
    for (const auto& [channels, mode] : {std::pair(Channels{0}, 0), {{1, 0}, 1}, {{2}, 4}}) {
        Reader reader(*rig, channels);
        EXPECT_TRUE(reader.hears(7.11e6, -40 + 8));
        EXPECT_EQ(rig.fact("channel_mode"), mode);
    }
    rig.close();
    EXPECT_EQ(rig.fact("channel_mode"), 5);
}

TEST(Afedri, AModeThatItKeepsIsUnpackedAsItIs) {
    Rig rig("afedri", {.leftInUse = true, .refusedItems = {0x30}});
    EXPECT_TRUE(Reader(rig.open()).hears(7.11e6, -40 + 8));
}

TEST(Afedri, TheTopRateIsSharedAmongItsReceiversAndATunerAddsVhf) {
    Rig rig("afedri", {.downConverter = true});
    rig.setAir({{145.005e6, -40}});
    const double top = rig.open("resample=false").listSampleRates(rx, 0).back();
    EXPECT_EQ(top, 79998123.0 / 32);
    EXPECT_EQ(rig->getFrequencyRange(rx, 0)[0].maximum(), 1450e6);
    rig->setFrequency(rx, 0, 145e6);
    rig->setGain(rx, 0, "MIXER", 13);
    rig->setGainMode(rx, 0, true);
    EXPECT_TRUE(Reader(*rig).hears(145.005e6, -40 + 8));
    EXPECT_EQ(rig.fact("converter.mixer") + rig.fact("converter.agc"), 14);
    rig->setSampleRate(rx, 0, top);
    EXPECT_EQ(Reader(*rig, {0, 1}).rate(), top / 2);
}

TEST(Cloud, RangesFiltersAndInputsAreEachRadiosOwn) {
    {
        Rig rig("cloudsdr");
        EXPECT_EQ(rig.open().getFrequencyRange(rx, 0)[0].maximum(), 1500e6);
        EXPECT_THAT(rig->listAntennas(rx, 0), ElementsAre("ANT1"));
    }
    Rig rig("cloudiq");
    rig.setAir({{7.105e6, -40, "ANT2"}});
    rig.open().setAntenna(rx, 0, "ANT2");
    Reader reader(*rig);
    EXPECT_TRUE(reader.hears(7.105e6, -40));
    rig->writeSetting("filter", "bypass");
    EXPECT_TRUE(rig.reaches("preselector", 8));
}

TEST(Imitations, AServerThatTakesOneConnectionOnlyOpensByAddress) {
    Rig rig("relative", {.answersNoSearch = true, .listensAgainAfter = 1h});
    EXPECT_EQ(findDevices(rig.arguments()).size(), 1);
    EXPECT_TRUE(Reader(rig.open()).hears(7.11e6, -40));
    EXPECT_EQ(rig.fact("connections"), 1);
}

TEST(Imitations, AServerThatNeedsAMomentOpensAgainAndASearchLetsGoOfIt) {
    for (const bool silent : {false, true}) {
        Rig rig("relative", {.answersNoSearch = silent, .listensAgainAfter = 700ms});
        for (int opening = 0; opening < 2; ++opening) {
            EXPECT_GT(Reader(rig.open()).next().code, 0);
            rig.close();
        }
        EXPECT_EQ(findDevices(rig.arguments()).size(), 1);
        EXPECT_TRUE(rig.reaches("connected", 0));
    }
}

TEST(Imitations, ACounterThatRunsOnDelaysNoStartAndSplitsNoCapture) {
    Rig rig(sim::Config{.model = "netsdr", .counting = true, .quirks = {.countsOnAcrossStops = true}});
    rig.open();
    for (int start = 0; start < 3; ++start) {
        Reader reader(*rig);
        EXPECT_LT(CountAudit::countOf(reader.collect(3000).channels[0][0]), reader.rate()) << "a second of its samples";
    }
    EXPECT_EQ(rig.fact("starts"), 3);
    rig->writeSetting("capture", "blocks");
    for (int start = 0; start < 3; ++start) {
        const Chunk capture = Reader(*rig).burst();
        EXPECT_EQ(capture.channels[0].size(), 16 * 2048);
        EXPECT_EQ(CountAudit::countOf(capture.channels[0][0]), 0);
    }
}

TEST(Imitations, ACounterThatWrapsThroughZeroLosesNothing) {
    Rig rig(sim::Config{.model = "netsdr", .counting = true, .quirks = {.countsThroughZero = true}});
    Reader reader(rig.open());
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    rig.radio.inject({Fault::Kind::Renumber, 65536 - 200});
    reader.feedPastGap(audit, 1);
    reader.feed(audit, 700ms);
    EXPECT_EQ(audit.gaps.size(), 1);
}

TEST(Triggers, OnlyAnSdr14TriggersItsWidebandChannel) {
    SKIP_UNLESS_ISOLATED();
    {
        Rig rig("netsdr");
        EXPECT_NE(failureOf([&] { Reader(rig.open("aux=true,capture=triggered"), {2}, "", "F32"); }), "");
        EXPECT_EQ(logged("capture=triggered is not possible"), 1);
    }
    Rig rig("sdr14");
    Reader reader(rig.open("aux=true,capture=triggered,capture_blocks=2"), {1}, "", "F32");
    EXPECT_EQ(reader.read(1024, 300000).code, SOAPY_SDR_TIMEOUT);
    rig.radio.with([](World& world) { world.panel.trigger = true; });
    EXPECT_EQ(reader.burst().channels[0].size(), 8192);
}

}  // namespace
}  // namespace shortwave::test
