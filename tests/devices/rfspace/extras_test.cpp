// The lesser controls and readings of the RFspace radios.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

TEST(NetSdr, GivesTheX2BoardsRealSamples) {
    Rig rig("netsdr", {.secondConverter = true});
    rig.setAir({{10e6, -20, "RX2"}});
    EXPECT_EQ(rig.open("aux=true").getChannelInfo(rx, 3)["converter"], "2");
    EXPECT_NEAR(levelAt(Reader(*rig, {3}, "", "F32").burst().channels[0], 80e6, 10e6), -26, 0.2);
    EXPECT_LT(levelAt(Reader(*rig, {2}, "", "F32").burst().channels[0], 80e6, 10e6), -80);
}

TEST(NetSdr, MutesAndTakesTheConvertersPathWhereItHasOne) {
    Rig rig("netsdr", {.downConverter = true});
    Reader reader(rig.open("filter=mute"));
    EXPECT_LT(reader.level(7.11e6), -90);
    rig->writeSetting("filter", "converter");
    EXPECT_TRUE(rig.reaches("preselector", 13));
    EXPECT_EQ(rig->getHardwareInfo()["fpga_description"], "Std");
    Rig plain(sim::Config{.model = "netsdr", .address = {0x7F000002}, .unit = 2});
    EXPECT_THAT(failureOf([&] { plain.open("filter=converter"); }), HasSubstr("is not valid"));
}

TEST(NetSdr, SendsToAnotherComputerOnlyWhenWrittenAndComesBack) {
    Rig rig(sim::Config{.model = "netsdr", .counting = true});
    sim::Port elsewhere({localHost, 0});
    const std::string destination = "localhost:" + std::to_string(elsewhere.number());
    Reader reader(rig.open("data_destination=" + destination));
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    rig->writeSetting("data_destination", "127.0.0.1");
    EXPECT_EQ(logged("needs a port"), 1);
    rig->writeSetting("data_destination", destination);
    // Longer than any silence that it puts up with.
    std::vector<sim::Arrival> arrivals;
    EXPECT_TRUE(eventually([&] {
        elsewhere.collect(arrivals);
        return arrivals.size() > 1200;
    }));
    EXPECT_EQ(rig.fact("starts"), 2);
    rig->writeSetting("data_destination", "");
    reader.feedPastGap(audit, 1);
    reader.stop();
    EXPECT_EQ(rig.fact("destination_port"), 0);
}

TEST(NetSdr, SaysThatItsBootLoaderReportsAnError) {
    Rig rig("netsdr", {.inBootLoader = true});
    rig.radio.with([](World& world) { world.flash.holds = sim::Flash::Holds::Garbage; });
    EXPECT_THAT(failureOf([&] { rig.open(); }), HasSubstr("reports a programming error"));
}

ROW_SUITE(Ad6620Radios, row.is("rfspace") && row.onUsb());

TEST_P(Ad6620Radios, LoseTheirSpikeOnlyWhenAsked) {
    rig.setAir({{7.1e6 + 500, -60}});
    Reader reader(open());
    ASSERT_TRUE(rig->hasDCOffsetMode(rx, 0));
    EXPECT_FALSE(rig->getDCOffsetMode(rx, 0));
    const auto levelOf = [&](double offset) {
        return levelAt(reader.collect(16384).channels[0], reader.rate(), offset);
    };
    EXPECT_NEAR(levelOf(0), -79.2, 1);
    rig->setDCOffsetMode(rx, 0, true);
    EXPECT_TRUE(eventually([&] { return levelOf(0) < -105; }));
    EXPECT_NEAR(levelOf(500), expectedLevel(-60), 0.2);
    EXPECT_EQ(rig->getHardwareInfo()["radio_serial"], "EM000001");
    EXPECT_EQ(rig->getHardwareInfo()["status"], row.is("rfspace/sdr14") ? "Idle" : "");
}

TEST(Sdr14, CapturesOnceOnATriggerAlsoOnItsWidebandChannel) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("sdr14");
    rig.open("aux=true,capture=triggered_once,capture_blocks=2");
    for (const std::size_t channel : {0, 1}) {
        Reader reader(*rig, {channel}, "", channel == 0 ? "CF32" : "F32");
        EXPECT_EQ(reader.read(1024, 200000).code, SOAPY_SDR_TIMEOUT);
        rig.work([](sim::Panel& panel) { panel.trigger = true; });
        EXPECT_EQ(reader.burst().channels[0].size(), channel == 0 ? 4096 : 8192);
        EXPECT_TRUE(rig.reaches("running", 0));
    }
}

}  // namespace
}  // namespace shortwave::test
