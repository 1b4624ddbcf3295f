// Starting on time, UTC, and the lowest rates.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Timing, row.typical);

TEST_P(Timing, AStreamStartsOnTheSampleAskedForOrAsSoonAsItCan) {
    rig.setCounting();
    SoapySDR::Device& device = open();
    Reader reader(device, {0}, "", "CF32", Reader::Start::Later);
    // A stall of the machine makes an attempt late, and never early.
    const auto lateness = [&] {
        const long long start = device.getHardwareTime() + 2'012'345'678;
        EXPECT_EQ(device.activateStream(reader.handle, SOAPY_SDR_HAS_TIME, start), 0);
        const Duration error(reader.next().time - start);
        EXPECT_GE(error, -durationOf(1, reader.rate()) / 2 - 1ns);
        return error;
    };
    const Duration halfASample = durationOf(1, reader.rate()) / 2 + 1ns;
    EXPECT_LE(bestOf(5, halfASample, lateness), halfASample);
    reader.stop();

    const long long before = device.getHardwareTime();
    ASSERT_EQ(device.activateStream(reader.handle, SOAPY_SDR_HAS_TIME, before - 5'000'000'000), 0);
    const Chunk first = reader.next();
    EXPECT_GT(first.code, 0);
    EXPECT_GT(first.time, before - 100'000'000);
}

TEST_P(Timing, TheHostSourceGivesUtcAndCountsSamplesFromThere) {
    rig.setCounting();
    SoapySDR::Device& device = open();
    EXPECT_THAT(device.listTimeSources(), ElementsAre("internal", "host"));
    EXPECT_EQ(device.getTimeSource(), "internal");
    device.setHardwareTime(5);
    device.setTimeSource(" Host");
    device.setTimeSource("gps");
    EXPECT_EQ(device.getTimeSource(), "host");
    EXPECT_EQ(logged("no time source 'gps'"), 1);
    // The device's time follows the promptest packet, so this is how late the times are.
    const auto error = [&] {
        const Duration before = utcNow();
        Reader reader(device);
        EXPECT_GT(Duration(reader.next().time), before);
        CountAudit audit = reader.audit();
        reader.feed(audit, 300ms);
        EXPECT_THAT(audit.gaps, testing::IsEmpty());
        return std::chrono::abs(Duration(device.getHardwareTime()) - utcNow());
    };
    const Duration enough = row.onUsb() ? 10ms : 2ms;
    const Duration least = bestOf(10, enough, error);
    EXPECT_LE(least, enough);
    RecordProperty("error_us", static_cast<int>(least / 1us));
    device.setHardwareTime(0);
    EXPECT_EQ(device.getTimeSource(), "internal");
}

TEST_P(Timing, AtTenSamplesASecondReadsGiveWhatThereIs) {
    SoapySDR::Device& device = open();
    device.setSampleRate(rx, 0, 10);
    EXPECT_EQ(device.getSampleRate(rx, 0), 10);
    Reader reader(device);
    const Chunk first = reader.next(4096);
    ASSERT_GT(first.code, 0);
    // Judged by the radio's count: a sample comes once the filter has the 5 s after it.
    const auto delay = [&] {
        while (reader.read(4096, 0).code != SOAPY_SDR_TIMEOUT) {
        }
        const Chunk chunk = reader.next(4096);
        EXPECT_EQ((chunk.time - first.time) % 100'000'000, 0);
        return Duration(device.getHardwareTime() - chunk.time);
    };
    EXPECT_LE(bestOf(10, 5s, delay), 5s);
}

TEST(Timing, ATangerineWhoseClockIsWrongTakesTheHosts) {
    Rig rig("tangerine", {.clockAhead = -24h});
    EXPECT_LT(Duration(Reader(rig.open()).next().time), utcNow() - 23h);
    rig->setTimeSource("host");
    rig.setCounting();
    const Duration before = utcNow();
    Reader reader(*rig);
    EXPECT_GT(Duration(reader.next().time), before);
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    rig.radio.inject({Fault::Kind::Drop, 2});
    reader.feedPastGap(audit, 1);
    EXPECT_EQ(audit.gaps[0].byTime, 2048);
}

}  // namespace
}  // namespace shortwave::test
