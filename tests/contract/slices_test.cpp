// One receiver as a device of its own.

#include <future>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

DeviceOwner makeSlice(Rig& rig, std::size_t number, const std::string& more = "") {
    return makeDevice(rig.arguments() + ",slice=" + std::to_string(number) + "," + more);
}

ROW_SUITE(Slices, row.receivers > 1 && (row.typical || row.is("hpsdr1/orion2") || row.is("rfspace/afedri")));

TEST_P(Slices, OpeningRetuningAndClosingOneCostsAnotherNoSample) {
    const DeviceOwner steady = makeSlice(rig, 1);
    steady->setSampleRate(rx, 0, 12000);
    steady->setFrequency(rx, 0, 14.09e6);
    rig.setAir({{14.091e6, -30}, {3.602e6, -30}});
    Reader reader(*steady, {0}, "buffer_ms=30000");
    const long long origin = reader.collect(500).time;
    const double starts = rig.fact("starts");
    for (const std::size_t number : {std::size_t{0}, row.receivers - 1}) {
        if (number == 1) continue;
        const DeviceOwner other = makeSlice(rig, number);
        other->setSampleRate(rx, 0, 192000);
        Reader otherReader(*other);
        other->setFrequency(rx, 0, 3.6e6);
        EXPECT_TRUE(otherReader.hears(3.602e6, -30 + row.levelOffsetDb() + other->getGain(rx, 0)));
        other->setSampleRate(rx, 0, 8000);
        EXPECT_EQ(steady->getSampleRate(rx, 0), 12000);
        EXPECT_EQ(steady->getFrequency(rx, 0), 14.09e6);
    }
    const long long until = steady->getHardwareTime() + 200'000'000;
    for (std::int64_t count = 500; Duration(origin) + durationOf(count, 12000) < Duration(until); count += 600) {
        const Chunk chunk = reader.collect(600);
        ASSERT_EQ(samplesIn(Duration(chunk.time - origin), 12000), count);
        ASSERT_NEAR(levelAt(chunk.channels[0], 12000, 1000), -30 + row.levelOffsetDb() + steady->getGain(rx, 0), 0.5)
            << "the filter passes both";
    }
    EXPECT_EQ(steady->readSensor("lost_samples"), "0");
    EXPECT_EQ(rig.fact("starts"), starts);
}

TEST(Slice, IsNamedByItsNumberAndFoundAgainByThatName) {
    Rig rig("hermeslite2");
    const SoapySDR::Kwargs found = findDevices(rig.arguments() + ",slice=2").at(0);
    EXPECT_EQ(found.at("serial"), "00:1c:c0:a2:00:01/2");
    EXPECT_EQ(found.at("label"), "Hermes-Lite 2 00:1c:c0:a2:00:01/2");
    const DeviceOwner slice = makeSlice(rig, 2);
    for (const char* key : {"serial", "label"}) EXPECT_EQ(makeDevice(key + ("=" + found.at(key))).get(), slice.get());
    EXPECT_EQ(slice->getHardwareInfo().at("serial"), found.at("serial"));
    EXPECT_THAT(failureOf([&] { makeSlice(rig, 4); }), HasSubstr("it must be from 0 to 3"));
    EXPECT_THAT(failureOf([&] { makeDevice(rig.arguments() + ",slice=two"); }), HasSubstr("slice=two is not valid"));
}

TEST(Slice, HasOneChannelAndNoWayToTransmit) {
    Rig rig("hermeslite2");
    rig.open().setFrequency(tx, 0, 7.1e6);
    const DeviceOwner slice = makeSlice(rig, 1, "keyer=straight,pa=true");
    EXPECT_EQ(slice->getNumChannels(rx), 1);
    EXPECT_EQ(slice->getNumChannels(tx), 0);
    EXPECT_THAT(failureOf([&] { slice->setupStream(tx, "CF32"); }), HasSubstr("cannot transmit"));
    EXPECT_THAT(failureOf([&] { slice->setupStream(rx, "CF32", {1}); }), HasSubstr("only channel 0"));
    slice->writeSetting("keyer", "straight");
    slice->setFrequency(tx, 0, 14e6);
    slice->setAntenna(rx, 0, "DAC");
    EXPECT_THAT(slice->listAntennas(rx, 0), ElementsAre("ANT1"));
    EXPECT_EQ(rig->readSetting("keyer") + rig->readSetting("pa") + rig->getAntenna(rx, 1), "offfalseANT1");
    EXPECT_EQ(rig->getFrequency(tx, 0), 7.1e6);
}

TEST(Slice, SharesWhatTheHardwareSharesAndKeepsTheRestToItself) {
    Rig rig("hpsdr1/hermes");
    auto opening = std::async(std::launch::async, [&] { return makeSlice(rig, 0, "digital_gain=12"); });
    DeviceOwner second = makeSlice(rig, 3);
    const DeviceOwner first = opening.get();
    first->setGain(rx, 0, -7);
    first->writeSetting("filter", "bypass");
    first->setTimeSource("host");
    EXPECT_EQ(second->getGain(rx, 0), -7);
    EXPECT_EQ(second->readSetting("filter") + second->readSetting("digital_gain") + second->getTimeSource(),
              "bypass0internal");
    Reader reader(*first);
    EXPECT_TRUE(reader.hears(7.11e6, -40 - 7 + 12));
    EXPECT_TRUE(Reader(*second).hears(7.11e6, -40 - 7));
    EXPECT_LT(Duration(second->getHardwareTime()), 1h);
    second->setAntenna(rx, 0, "ANT2");
    EXPECT_EQ(first->getAntenna(rx, 0), "ANT2");

    ASSERT_EQ(second->activateStream(second->setupStream(rx, "CF32")), 0);
    second.reset();
    reader.stop();
    EXPECT_TRUE(rig.reaches("running", 0)) << "a slice's streams end with it";
}

TEST(Slice, AloneItMayRaiseTheRateAndOthersThenHoldIt) {
    Rig rig("netsdr");
    const DeviceOwner first = makeSlice(rig, 0);
    const DeviceOwner second = makeSlice(rig, 1);
    first->setSampleRate(rx, 0, 500000);
    const Reader fast(*first);
    second->setSampleRate(rx, 0, 1e6);
    const Reader faster(*second);
    EXPECT_EQ(rig.fact("rate"), 500000);
    EXPECT_EQ(second->getBandwidth(rx, 0), 400000);
    EXPECT_EQ(logged("other slices hold the radio at 500000"), 1);
}

}  // namespace
}  // namespace shortwave::test
