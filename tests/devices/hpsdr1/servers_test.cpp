// The radios on which a program speaks Protocol 1: the Red Pitaya and the Radioberry.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Servers, row.is("hpsdr1/radioberry") || (row.is("hpsdr1/redpitaya") && row.transmits));

TEST_P(Servers, EveryBurstGoesOutWholeUnderFastRetunesOnAnotherBand) {
    open().setFrequency(tx, 0, 3.6e6);
    const Reader reader(*rig, {0, 1});
    Writer writer(*rig);
    for (const bool retuning : {false, false, false, true, true}) {
        const std::jthread tuner([&](const std::stop_token& stop) {
            for (int step = 0; retuning && !stop.stop_requested(); ++step, std::this_thread::sleep_for(500us))
                rig->setFrequency(rx, step % 2, 28e6 + step);
        });
        const std::size_t before = rig.transmissions().size();
        writer.send(tone(2400, writer.rate(), 1000));
        ASSERT_TRUE(rig.reaches("keyed", 0));
        ASSERT_EQ(rig.transmissions().size(), before + 1);
        EXPECT_EQ(trimmed(rig.transmissions().back().samples).size(), 2400);
    }
}

TEST(Radioberry, NothingReachesItsBiasChipEvenIfItIsCalledAHermesLite2) {
    Rig rig("radioberry");
    const Reader reader(rig.open("model=hermeslite2"));
    EXPECT_EQ(rig->getHardwareKey(), "radioberry");
    rig->writeI2C(0x20, "\x01\x02");
    EXPECT_EQ(rig->readI2C(0x20, 1), "");
    EXPECT_THAT(rig->listSensors(),
                testing::AllOf(Contains("temperature"), Not(Contains("swr")), Not(Contains("overload"))));
}

TEST(RedPitaya, EachInputHasItsOwnAttenuator) {
    Rig rig("redpitaya");
    rig.setAir({{7.105e6, -20}});
    rig.open().setGain(rx, 0, -35);
    rig->setGain(rx, 1, -7);
    EXPECT_THAT(rig->listGains(rx, 0), ElementsAre("ATT", "ALEX"));
    Reader reader(*rig, {0, 1});
    EXPECT_TRUE(reader.hears(7.105e6, -55, 0));
    EXPECT_TRUE(reader.hears(7.105e6, -27, 1));
}

TEST(RedPitaya, AReceiverIsBelievedAt384kOnlyIfItKeepsThatPace) {
    for (const auto& [model, pace] : {std::pair("redpitaya_rx", 192000), {"redpitaya_rx_122", 384000}}) {
        Rig rig(model);
        rig.setAir({{7.13e6, -40}});
        Reader(rig.open()).next();
        rig->setSampleRate(rx, 0, 384000);
        Reader reader(*rig);
        EXPECT_EQ(reader.rate(), 384000);
        EXPECT_GT(purityAt(reader.collect(8192).channels[0], 384000, 30000), 0.98) << model;
        EXPECT_EQ(rig.fact("rate"), pace);
        EXPECT_EQ(rig->getBandwidth(rx, 0), 0.8 * pace);
    }
    Rig rig("redpitaya_rx");
    rig.open("resample=false").setSampleRate(rx, 0, 384000);
    Reader reader(*rig);
    EXPECT_TRUE(reader.hears(7.11e6, -40));
    EXPECT_EQ(reader.rate(), 192000);
}

}  // namespace
}  // namespace shortwave::test
