// What the two HPSDR protocols have beyond the contract.

#include <numbers>
#include <numeric>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

bool hasFilters(const Row& row) {
    const std::set<std::string_view> without{"hermeslite", "redpitaya", "redpitaya_rx", "janus", "generic"};
    return row.is("hpsdr") && !without.contains(row.hardwareKey);
}

ROW_SUITE(FrontEnd, hasFilters(row));

TEST_P(FrontEnd, FiltersFollowTheTuningAndPassEveryReceiverInUse) {
    SoapySDR::Device& device = open();
    const std::vector<double> bands{0.5e6, 1.9e6, 3.7e6, 6e6, 10.1e6, 14.2e6, 24.9e6, 35.5e6};
    std::vector<sim::Carrier> air(bands.size(), {0, -50});
    for (std::size_t i = 0; i < bands.size(); ++i) air[i].hertz = bands[i] + 3000;
    rig.setAir(air);
    {
        Reader reader(device);
        for (const double hertz : bands) {
            device.setFrequency(rx, 0, hertz);
            EXPECT_TRUE(reader.hears(hertz + 3000, expectedLevel(-50)));
        }
        // There is a filter: one for another band shuts the signal out.
        device.setFrequency(rx, 0, 6e6);
        device.writeSetting("filter", row.hasLite2Gateware() ? "160m" : "6m");
        EXPECT_TRUE(eventually(
            [&] { return rig.fact("rx0.frequency") < 6.1e6 && reader.level(6.003e6) < expectedLevel(-100); }));
        device.writeSetting("filter", "bypass");
        EXPECT_TRUE(reader.hears(6.003e6, expectedLevel(-50)));
        device.writeSetting("filter", "auto");
    }
    device.setFrequency(rx, 0, 24.9e6);
    device.setFrequency(rx, 1, 1.9e6);
    Reader both(device, {0, 1});
    EXPECT_TRUE(both.hears(24.903e6, expectedLevel(-50), 0));
    EXPECT_TRUE(both.hears(1.903e6, expectedLevel(-50), 1));
}

TEST_P(FrontEnd, EachAntennaIsItsOwnSocketAndTheConverterSwitchesWork) {
    SoapySDR::Device& device = open("dither=true,randomizer=true");
    std::vector<sim::Carrier> air;
    for (const std::string& name : device.listAntennas(rx, 0))
        air.push_back({7.105e6, -30 - 5.0 * static_cast<double>(air.size()), name});
    rig.setAir(air);
    Reader reader(device);
    for (const sim::Carrier& carrier : air) {
        device.setAntenna(rx, 0, carrier.socket);
        EXPECT_EQ(device.getAntenna(rx, 0), carrier.socket);
        EXPECT_TRUE(reader.hears(carrier.hertz, expectedLevel(carrier.dbfs))) << carrier.socket;
    }
    if (air.back().socket == "RX2") {
        device.setGain(rx, 0, -13);
        EXPECT_EQ(device.getGain(rx, 1), 0) << "each converter has its own attenuator";
        EXPECT_TRUE(reader.hears(7.105e6, expectedLevel(air.back().dbfs)));
    }
    EXPECT_EQ(rig.fact("dither") + rig.fact("randomizer"), row.hasLite2Gateware() ? 0 : 2);
}

ROW_SUITE(Coherent, row.is("hpsdr2/orion2") || row.is("hpsdr2/saturn") || row.is("hpsdr1/orion2") ||
                        (row.is("hpsdr1/redpitaya") && row.transmits) || row.is("rfspace/afedri"));

TEST_P(Coherent, ThePhaseDifferenceSurvivesARetuneAndALostPacket) {
    SoapySDR::Device& device = open("coherent=true");
    rig.setAir({{7.105e6, -40}, {14.203e6, -40}});
    device.setAntenna(rx, 1, "RX2");
    const auto level = expectedLevel(-40);
    Reader reader(device, {0, 1});
    const auto difference = [&](double offset) {
        const Chunk chunk = reader.collect(2048);
        return std::arg(componentAt(chunk.channels[1], reader.rate(), offset) /
                        componentAt(chunk.channels[0], reader.rate(), offset)) *
               180 / std::numbers::pi;
    };
    EXPECT_NEAR(difference(5000), 60, 0.5);
    device.setFrequency(rx, 1, 14.2e6);
    EXPECT_EQ(device.getFrequency(rx, 0), 14.2e6);
    ASSERT_TRUE(reader.hears(14.203e6, level, 1) && reader.hears(14.203e6, level, 0));
    rig.radio.inject({Fault::Kind::Drop});
    ASSERT_TRUE(eventually([&] { return reader.next().code == SOAPY_SDR_OVERFLOW; }));
    EXPECT_NEAR(difference(3000), 60, 0.5);
    device.setSampleRate(rx, 0, 192000);
    EXPECT_EQ(device.getSampleRate(rx, 1), 192000);
    EXPECT_NEAR(difference(3000), 60, 0.5);
}

TEST(Hpsdr1, AHermesLite2HasUpToTwelveReceivers) {
    Rig rig("hermeslite2", {.receivers = 12});
    Channels channels(rig.open().getNumChannels(rx));
    ASSERT_EQ(channels.size(), 12);
    std::iota(channels.begin(), channels.end(), 0);
    rig->setFrequency(rx, 11, 14.09e6);
    Reader reader(*rig, channels);
    EXPECT_TRUE(reader.hears(14.1e6, -45 + 19, 11));
}

TEST(Hpsdr1, GatewareWithOneRateDrawsAWarningThatNamesBothAndIsResampled) {
    Rig rig("hermeslite2", {.fixedRate = 192000});
    rig.open().setSampleRate(rx, 0, 96000);
    Reader reader(*rig);
    EXPECT_TRUE(eventually([] { return logged("asked for 96000 S/s, but the radio sends 192000 S/s") == 1; }));
    EXPECT_TRUE(reader.hears(7.11e6, -40 + 19));
    EXPECT_EQ(reader.rate(), 96000);
}

TEST(Hpsdr1, FiveReceiversAtTheTopRateDoNotFitAClassicRadiosLink) {
    Rig rig("hpsdr1/angelia");
    rig.open("resample=false").setSampleRate(rx, 4, 384000);
    const Reader reader(*rig, {4});
    EXPECT_EQ(reader.rate(), 192000);
    EXPECT_EQ(logged("carries at most 192000"), 1);
}

TEST(Hpsdr1, ARadioThatAnswersNoSearchOpensByNameOnAnyPort) {
    Rig rig(sim::Config{.model = "hpsdr1/hermes", .port = 2048, .quirks = {.answersNoSearch = true}});
    EXPECT_THAT(failureOf([&] { rig.open(); }), HasSubstr("give protocol= and model="));
    EXPECT_EQ(rig.open("protocol=hpsdr1,model=hermes,receivers=3").getNumChannels(rx), 3);
    EXPECT_TRUE(Reader(*rig).hears(7.11e6, -40));
}

TEST(Hpsdr1, TheI2cBusWorksIdleAndRunningAndSparesTheBiasMemory) {
    Rig rig(sim::Config{.model = "hermeslite2", .counting = true});
    rig.open().writeI2C(0x1D, "\x05hello");
    EXPECT_EQ(rig->readI2C(0x1D, 5), "hello");
    Reader reader(*rig);
    CountAudit audit = reader.audit();
    rig->writeI2C(0x1D, "\x06ipp");
    rig->writeI2C(0x1D, "\x05");
    EXPECT_EQ(rig->readI2C(0x1D, 5), "hippo");
    rig->writeI2C(0x2C, "\x20\x01");
    EXPECT_EQ(logged("holds the PA bias"), 1);
    reader.feed(audit, 100ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
}

TEST(Hpsdr1, AHermesLite2GivesItsLinesToTheGpioCallsOnlyWhenAsked) {
    Rig rig("hermeslite2");
    const Reader reader(rig.open());
    rig->writeGPIO("MAIN", 0x03);
    EXPECT_EQ(logged("filter=manual"), 1);
    EXPECT_EQ(rig.fact("outputs"), 0x44);
    rig->writeSetting("filter", "manual");
    rig->writeGPIO("MAIN", 0x10, 0x12);
    EXPECT_TRUE(rig.reaches("outputs", 0x11));
}

TEST(Hpsdr, AtlasClockSourcesAndTheLaterPaBoard) {
    for (const char* model : {"metis", "atlas"}) {
        Rig rig(model);
        const Reader reader(rig.open());
        EXPECT_THAT(rig->listClockSources(), ElementsAre("mercury", "penelope", "external"));
        for (const auto& [source, bits] :
             std::map<std::string, double>{{"mercury", 6}, {"penelope", 1}, {"external", 4}}) {
            rig->setClockSource(source);
            EXPECT_TRUE(rig.reaches("clock_bits", bits)) << model << " " << source;
        }
    }
    Rig rig("hpsdr1/angelia");
    rig.open("rev24_pa=true").setAntenna(rx, 0, "EXT1");
    const Reader reader(*rig);
    EXPECT_EQ(rig.fact("input_relays"), 2);
    EXPECT_EQ(rig.fact("antenna"), 3);
}

TEST(Hpsdr, ForceTakesARadioAndADeadHostsIsFreeWithout) {
    SKIP_UNLESS_ISOLATED();
    for (const std::string model : {"hpsdr1/hermes", "redpitaya", "hpsdr2/orion2"}) {
        Rig rig(model);
        const Background rival("shortwave-tester stream " + rig.arguments());
        ASSERT_TRUE(rig.reaches("running", 1));
        rival.signal(SIGSTOP);
        Reader reader(rig.open(model == "hpsdr1/hermes" ? "force=true" : ""));
        EXPECT_GT(reader.next().code, 0) << model;
    }
}

ROW_SUITE(Ddcs, row.is("hpsdr2") && row.typical);

TEST_P(Ddcs, StreamsAtDifferentRatesStartChangeAndStopWithoutDisturbingEachOther) {
    rig.setCounting();
    SoapySDR::Device& device = open();
    Reader steady(device, {0});
    CountAudit audit = steady.audit();
    device.setSampleRate(rx, 2, 96000);
    Reader(device, {2}).collect(3000);
    // These two now have different numbers behind them.
    for (const double rate : {384000, 96000}) {
        Reader other(device, {3, 2});
        for (const double own : {rate, rate / 2}) {
            device.setSampleRate(rx, 3, own);
            EXPECT_EQ(rig.fact("rx2.rate"), own);
            CountAudit otherAudit = other.audit();
            other.feed(otherAudit, 30ms);
            EXPECT_THAT(otherAudit.gaps, testing::IsEmpty());
        }
        steady.feed(audit, 150ms);
    }
    EXPECT_TRUE(rig.reaches("receivers", 1));
    steady.feed(audit, 400ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    EXPECT_EQ(rig.fact("starts"), 1);
}

TEST_P(Ddcs, TheFirstReceiversRateCostsTheSecondAReportedGapOnAnFpgaBoard) {
    rig.setCounting();
    Reader second(open(), {1});
    CountAudit audit = second.audit();
    second.feed(audit, 20ms);
    rig->setSampleRate(rx, 0, 192000);
    const Reader first(*rig, {0});
    const std::size_t gaps = row.is("hpsdr2/saturn") ? 0 : 1;
    second.feedPastGap(audit, gaps);
    second.feed(audit, 200ms);
    EXPECT_EQ(audit.gaps.size(), gaps);
}

TEST_P(Ddcs, AFaultInOneChannelLeavesAllAlignedEvenBesideAPair) {
    rig.setCounting();
    Reader reader(open("coherent=true"), {2, 0, 1, 3});
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    for (const Fault& fault : {Fault{Fault::Kind::Repeat, 1, 0}, Fault{Fault::Kind::Delay, 2, 3},
                               Fault{Fault::Kind::Drop, 2, 2}, Fault{Fault::Kind::Drop, 1, 0}}) {
        rig.radio.inject(fault);
        reader.feed(audit, [&] { return !rig.radio.faultsPending(); });
        reader.feed(audit, 50ms);
    }
    reader.feedPastGap(audit, 2);
    ASSERT_EQ(audit.gaps.size(), 2);
    EXPECT_EQ(audit.gaps[0].byTime, 238 * (2 + row.packetsSpoiltBeside()));
    EXPECT_EQ(audit.gaps[1].byTime, 119 * (1 + row.packetsSpoiltBeside()));
}

TEST(Hpsdr2, ChannelsAreNeverJoinedByTheNumbersOfARunThatOutlastedItsStop) {
    Rig rig("hpsdr2/orion2");
    rig.setCounting();
    SoapySDR::Device& device = rig.open();
    {
        Reader steady(device, {3});
        // Its pattern begins again with its second use, and its numbers do not.
        Reader(device, {2}).collect(3000);
        ASSERT_TRUE(rig.reaches("receivers", 1));
        Reader again(device, {2});
        again.collect(3000);
        rig.radio.with([](World& world) { world.commandsToLose = 1000; });
    }
    Reader both(device, {2, 3});
    rig.radio.with([](World& world) { world.commandsToLose = 0; });
    CountAudit audit = both.audit();
    both.feed(audit, 100ms);
    EXPECT_GE(rig.fact("starts"), 2);
    EXPECT_EQ(logged("firewall"), 0);
}

TEST(Hpsdr2, LostCommandsAndAForeignProbeHealByThemselves) {
    Rig rig("hpsdr2/orion2");
    Reader reader(rig.open());
    EXPECT_EQ(rig.fact("watchdog"), 1);
    rig.radio.with([](World& world) { world.commandsToLose = 12; });
    rig->setFrequency(rx, 0, 14.09e6);
    EXPECT_TRUE(reader.hears(14.1e6, -45 - 9.84));

    Bytes probe(63);
    writeBig(probe, 0, 3, 0xEFFE02);
    sim::Port stranger({localHost, 0});
    stranger.send({localHost, 1024}, probe);
    ASSERT_TRUE(eventually([&] { return rig.radio.with([](World& world) { return !world.violations.empty(); }); }));
    rig.expectComplaint("padded with zeros");
    EXPECT_TRUE(rig.reaches("watchdog", 1));
    EXPECT_TRUE(reader.hears(14.1e6, -45 - 9.84));
    EXPECT_EQ(rig.fact("watchdog_expiries"), 0);
}

TEST(Hpsdr2, ASearchForAnotherProtocolAtItsAddressDoesItNoHarm) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("hpsdr2/orion2");
    const Background rival("shortwave-tester stream " + rig.arguments());
    ASSERT_TRUE(rig.reaches("running", 1));
    for (const char* protocol : {",protocol=hpsdr1", ",protocol=tangerine"})
        EXPECT_THAT(findDevices(rig.arguments() + protocol), testing::IsEmpty());
}

TEST(Hpsdr2, StatusWithoutSamplesIsNamedAFirewall) {
    Rig rig("hpsdr2/orion2", {.iqBlocked = true});
    const Reader reader(rig.open());
    EXPECT_TRUE(eventually([] { return logged("firewall is blocking UDP from 127.0.0.1 ports 1035 to 1038") == 1; }));
}

TEST(Hpsdr2, WhatTheReplySaysIsBelieved) {
    {
        Rig rig("selfdescribing");
        EXPECT_EQ(rig.open().getMasterClockRate(), 153.6e6);
        EXPECT_EQ(rig->getFrequencyRange(rx, 0)[0].maximum(), 76.8e6);
        EXPECT_THAT(rig->listSampleRates(rx, 0), ElementsAre(96000, 192000, 384000, 768000));
        EXPECT_THAT(rig->listAntennas(rx, 0), ElementsAre("ANT1", "RX2"));
        EXPECT_EQ(rig->readSetting("dither"), "");
    }
    EXPECT_EQ(Rig("saturn", {.boardId = 11}).open().getNumChannels(rx), 10);
    EXPECT_EQ(Rig("saturn", {.boardId = 5}).open("model=saturn").getNumChannels(rx), 10);
    EXPECT_EQ(Rig("hpsdr2/orion2").open().readSetting("pa"), "") << "older gateware ignores it";
    EXPECT_EQ(Rig("hpsdr2/orion2", {.protocolVersion = 43}).open().readSetting("pa"), "false");
    EXPECT_EQ(logged("older than 2.7"), 0);
    Rig("hpsdr2/hermes", {.protocolVersion = 20}).open();
    EXPECT_EQ(logged("older than 2.7"), 1);
}

}  // namespace
}  // namespace shortwave::test
