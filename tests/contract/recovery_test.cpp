// Radios that go away, and readers that do.

#include <fmt/format.h>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Recovery, row.typical || row.is("hpsdr1/redpitaya_rx"));

// Reads through an outage that `leave` begins and `comeBack` ends.
void surviveOutage(Rig& rig, Reader& reader, const std::function<void()>& leave,
                   const std::function<void()>& comeBack) {
    CountAudit audit = reader.audit();
    reader.feed(audit, 50ms);
    leave();
    reader.feed(audit, [&] { return rig.sensor("connected") == 0; });
    rig->setFrequency(rx, 0, 14.2e6);
    rig->setGain(rx, 0, -10);
    while (reader.read(1024, 0).code > 0) audit = reader.audit();
    EXPECT_EQ(reader.read().code, SOAPY_SDR_TIMEOUT);
    const long long leftAt = rig->getHardwareTime();

    comeBack();
    EXPECT_EQ(reader.next().code, SOAPY_SDR_OVERFLOW);
    EXPECT_GT(reader.next().time, leftAt - 200'000'000) << "time must run on";
    audit = reader.audit();
    reader.feed(audit, 200ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    EXPECT_TRUE(eventually([&] { return rig.sensor("connected") == 1; }));
    EXPECT_NEAR(rig.fact("rx0.frequency"), 14.2e6, 1);
    EXPECT_EQ(logged("lost "), 1);
    EXPECT_EQ(logged("is back"), 1);
}

TEST_P(Recovery, AfterARebootItHasAllItsSettings) {
    SKIP_UNLESS_ISOLATED();
    rig.setCounting();
    Reader reader(open());
    surviveOutage(
        rig, reader, [&] { rig.radio.setPower(false); }, [&] { rig.radio.setPower(true); });
    const double ifGain = row.is("rfspace/sdr14") ? rig->getGain(rx, 0, "IF") : 0;
    EXPECT_EQ(rig.fact("gain"), rig->getGain(rx, 0) - ifGain);
}

TEST_P(Recovery, AfterItsCableWasPulled) {
    SKIP_UNLESS_ISOLATED();
    rig.setCounting();
    Reader reader(open());
    surviveOutage(
        rig, reader, [&] { rig.setCable(false); }, [&] { rig.setCable(true); });
}

TEST_P(Recovery, AtANewAddressOrPort) {
    SKIP_UNLESS_ISOLATED();
    if (row.is("tangerine") || row.onUsb()) GTEST_SKIP() << "only its address or port identifies it";
    rig.setCounting();
    Reader reader(open());
    surviveOutage(
        rig, reader, [&] { rig.radio.setPower(false); },
        [&] {
            rig.radio.with([](World& world) { world.config.address = Address{0x7F000009}; });
            rig.radio.setPower(true);
        });
}

// What is wrong, or nothing.
std::string stallTheReader(Rig& rig, const Row& row) {
    SoapySDR::Device& device = rig.open(row.arguments);
    device.setSampleRate(rx, 0, row.paceAt(device.listSampleRates(rx, 0).back()));
    Reader reader(device, {0}, "buffer_ms=1500");
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    std::this_thread::sleep_for(300ms);
    reader.feed(audit, 500ms);
    if (!audit.gaps.empty()) return "a short stall lost samples";

    EXPECT_TRUE(eventually([&] { return rig.sensor("lost_samples") > 0; }));
    reader.feedPastGap(audit, 1);
    const CountAudit::Gap gap = audit.gaps.at(0);
    const double lost = rig.sensor("lost_samples");
    if (audit.gaps.size() != 1 || gap.byTime != gap.byCount || lost != static_cast<double>(gap.byCount))
        return fmt::format("{} gaps, the first {} by time and {} by count; {} lost", audit.gaps.size(), gap.byTime,
                           gap.byCount, lost);
    EXPECT_TRUE(eventually([&] { return device.getHardwareTime() - reader.next(131072).time < 400'000'000; }))
        << "it must become current again";
    return "";
}

TEST_P(Recovery, AShortStallLosesNothingAndALongOneIsOneExactGap) {
    rig.setCounting();
    std::string problem = stallTheReader(rig, row);
    // USB has no numbers. If the whole machine freezes for longer than the radio's buffer or our transfers last, the
    // driver rightly restarts it, and can tell the size of that gap only by the clock.
    for (int attempt = 0; attempt < 4 && row.onUsb() && !problem.empty(); ++attempt) {
        rig.close();
        problem = stallTheReader(rig, row);
    }
    EXPECT_EQ(problem, "");
}

TEST_P(Recovery, WhatAFrozenMachineLosesIsReported) {
    rig.setCounting();
    Reader reader(open());
    CountAudit audit = reader.audit();
    reader.feed(audit, 50ms);
    ASSERT_EQ(run(fmt::format("kill -STOP {0}; sleep 1.4; kill -CONT {0}", getpid())).status, 0);
    reader.feed(audit, 1800ms);
    EXPECT_EQ(audit.gaps.empty(), rig.sensor("lost_samples") == 0);
}

TEST(Outage, AfterHalfAMinuteReadsFailUntilItIsBack) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("hermeslite2");
    Reader reader(rig.open());
    rig.radio.setPower(false);
    const auto left = Clock::now();
    while (reader.read(131072, 1000000).code != SOAPY_SDR_STREAM_ERROR) ASSERT_LT(Clock::now() - left, 90s);
    EXPECT_GT(Clock::now() - left, 29s);
    const auto before = Clock::now();
    EXPECT_EQ(reader.read(1024, 200000).code, SOAPY_SDR_STREAM_ERROR);
    EXPECT_GE(Clock::now() - before, 200ms) << "half the applications retry at once";
    rig.radio.setPower(true);
    EXPECT_TRUE(eventually([&] { return reader.read().code > 0; }));
}

TEST(Outage, ASmallSocketBufferThatCostsPacketsDrawsOneWarningWithTheCure) {
    Rig rig(sim::Config{.model = "saturn", .counting = true, .tick = 50ms});
    rig.open().setSampleRate(rx, 0, 1536000);
    Reader reader(*rig, {0}, "socket_kb=16");
    CountAudit audit = reader.audit();
    reader.feed(audit, [&] { return audit.gaps.size() > 3 && logged("socket buffer") != 0; });
    for (const auto& gap : audit.gaps) EXPECT_EQ(gap.byTime, gap.byCount);
    EXPECT_EQ(logged("16 KiB granted"), 1);
    EXPECT_EQ(logged("sysctl -w net.core.rmem_max="), 1);
}

ROW_SUITE(Rivals, row.typical && !row.onUsb() && !row.is("tangerine"));

TEST_P(Rivals, ARadioInUseIsRefusedAndNotDisturbed) {
    SKIP_UNLESS_ISOLATED();
    const Background rival("shortwave-tester stream " + rig.arguments());
    ASSERT_TRUE(rig.reaches("running", 1));
    const std::string failure = failureOf([&] { Reader{open()}; });
    EXPECT_NE(failure, "");
    EXPECT_TRUE(logged("in use by another") == 1 || failure.find("in use by another") != std::string::npos) << failure;
    EXPECT_EQ(rig.fact("starts"), 1);
    EXPECT_EQ(rig.fact("running"), 1);
}

TEST_P(Rivals, ARadioTakenDuringAnOutageIsLeftAloneUntilItIsFree) {
    SKIP_UNLESS_ISOLATED();
    // The driver is frozen while the rival starts, or it would be there first.
    const Scratch scratch;
    const Background ours(fmt::format("shortwave-tester stream {} 2>{}", rig.arguments(), scratch.path("log")));
    ASSERT_TRUE(scratch.comesToHold("log", "streaming"));
    rig.radio.setPower(false);
    ASSERT_TRUE(scratch.comesToHold("log", "lost "));
    ours.signal(SIGSTOP);
    rig.radio.setPower(true);
    ASSERT_TRUE(rig.reaches("powered", 1));
    {
        const Reader rival(open());
        const double starts = rig.fact("starts");
        ours.signal(SIGCONT);
        EXPECT_TRUE(scratch.comesToHold("log", "in use by another"));
        EXPECT_EQ(rig.fact("starts"), starts);
    }
    rig.close();
    EXPECT_TRUE(scratch.comesToHold("log", "is back"));
}

}  // namespace
}  // namespace shortwave::test
