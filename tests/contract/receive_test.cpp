// Receive streams, on every model.

#include <algorithm>
#include <future>
#include <numeric>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Receiving, true);

TEST_P(Receiving, EachChannelHearsItsOwnCarrierOnTheRightSide) {
    SoapySDR::Device& device = open();
    Channels channels(row.receivers);
    std::iota(channels.begin(), channels.end(), 0);
    const auto offsetOf = [](std::size_t channel) {
        return (channel % 2 == 0 ? 1 : -1) * (10000 - 400.0 * static_cast<double>(channel));
    };
    const auto levelOf = [](std::size_t channel) { return -40.0 - static_cast<double>(channel); };
    std::vector<sim::Carrier> air;
    for (const std::size_t channel : channels) {
        device.setFrequency(rx, channel, 7.1e6 + 140e3 * static_cast<double>(channel));
        air.push_back({device.getFrequency(rx, channel) + offsetOf(channel), levelOf(channel)});
    }
    rig.setAir(air);
    Reader reader(device, channels);
    const Chunk chunk = reader.collect(4096);
    for (const std::size_t channel : channels) {
        EXPECT_NEAR(levelAt(chunk.channels[channel], reader.rate(), offsetOf(channel)), expectedLevel(levelOf(channel)),
                    0.3)
            << channel;
        EXPECT_GT(purityAt(chunk.channels[channel], reader.rate(), offsetOf(channel)), 0.99) << channel;
    }
}

TEST_P(Receiving, ReadsOfAnySizeGiveEverySampleOnceWithItsTime) {
    rig.setCounting();
    Reader reader(open());
    const std::size_t mtu = rig->getStreamMTU(reader.handle);
    EXPECT_EQ(mtu % 256, 0);
    CountAudit audit = reader.audit();
    for (const std::size_t size : {std::size_t{1}, std::size_t{17}, mtu - 1, mtu + 1, std::size_t{1000000}}) {
        const std::uint64_t enough = audit.delivered + std::min<std::size_t>(300 * size, 3000);
        reader.feed(
            audit, [&] { return audit.delivered >= enough; }, size);
    }
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    EXPECT_EQ(rig.sensor("lost_samples"), 0);
    EXPECT_EQ(rig.sensor("bad_packets"), 0);
}

TEST_P(Receiving, AnyChannelsInAnyOrderAndSideBySide) {
    if (row.receivers < 2) GTEST_SKIP() << "it has one receiver";
    rig.setCounting();
    open();
    for (const Channels& channels : {Channels{1}, Channels{std::min<std::size_t>(row.receivers - 1, 2), 0}}) {
        Reader reader(*rig, channels);
        CountAudit audit = reader.audit(row.receiversBehind(channels));
        reader.feed(audit, 60ms);
        EXPECT_THAT(audit.gaps, testing::IsEmpty());
    }

    Reader first(*rig, {0});
    CountAudit audit = first.audit();
    first.feed(audit, 20ms);
    Reader second(*rig, {1});
    CountAudit secondAudit = second.audit();
    second.feed(secondAudit, 60ms);
    // A radio that had to restart for the second receiver shows the first stream one gap.
    const bool restarted = rig.fact("starts") == 4;
    EXPECT_EQ(restarted, !row.is("hpsdr2") && !row.onUsb());
    first.feedPastGap(audit, restarted ? 1 : 0);
    second.stop();
    first.feed(audit, 300ms);
    EXPECT_EQ(audit.gaps.size(), restarted ? 1 : 0);
}

TEST_P(Receiving, EveryFormatHasTheSameLevel) {
    SoapySDR::Device& device = open();
    double fullScale = 0;
    const std::string native = device.getNativeStreamFormat(rx, 0, fullScale);
    EXPECT_EQ(fullScale, native == "CS16" ? 32768 : 1);
    EXPECT_THAT(device.getStreamFormats(rx, 0), ElementsAre("CF32", "CS16", "CS8"));
    const double dbfs = -12 - expectedLevel(0);
    rig.setAir({{device.getFrequency(rx, 0) - 3100, dbfs}});
    for (const std::string& format : device.getStreamFormats(rx, 0)) {
        Reader reader(device, {0}, "", format);
        EXPECT_NEAR(levelAt(reader.collect(2048).channels[0], reader.rate(), -3100), -12, 0.2) << format;
    }
}

TEST_P(Receiving, TheLowestAndHighestRatesWorkAndMayChangeUnderABlockedReader) {
    SoapySDR::Device& device = open();
    const auto rates = device.listSampleRates(rx, 0);
    rig.setAir({{device.getFrequency(rx, 0) + 1500, -40}});
    Reader reader(device);
    for (const double rate : {rates.back(), *std::lower_bound(rates.begin(), rates.end(), 8000)}) {
        auto blocked = std::async(std::launch::async, [&] { return reader.read(131072, 1000000).code; });
        device.setSampleRate(rx, 0, rate);
        EXPECT_THAT(blocked.get(), testing::AnyOf(testing::Gt(0), SOAPY_SDR_TIMEOUT));
        EXPECT_EQ(device.getSampleRate(rx, 0), rate);
        EXPECT_NEAR(rig.fact("rate"), row.paceAt(rate), 0.01);
        // Not one sample of the old rate is left.
        const Chunk first = reader.next(256);
        ASSERT_GT(first.code, 0);
        EXPECT_GT(purityAt(first.channels[0], rate, 1500), 0.98) << rate;
        const double starts = rig.fact("starts");
        device.setSampleRate(rx, 0, rate);
        EXPECT_GT(purityAt(reader.collect(2048).channels[0], rate, 1500), 0.98) << rate;
        EXPECT_EQ(rig.fact("starts"), starts);
    }
}

TEST_P(Receiving, ARetuneIsContinuousAndABurstIsExact) {
    rig.setCounting();
    Reader reader(open());
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    rig->setFrequency(rx, 0, 14.2e6);
    EXPECT_TRUE(rig.reaches("rx0.frequency", rig->getFrequency(rx, 0), 0.1));
    reader.feed(audit, 150ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    reader.stop();
    EXPECT_TRUE(rig.reaches("running", 0));

    ASSERT_EQ(rig->activateStream(reader.handle, SOAPY_SDR_END_BURST, 0, 3001), 0);
    EXPECT_EQ(reader.burst().channels[0].size(), 3001);
    EXPECT_EQ(reader.read().code, SOAPY_SDR_TIMEOUT);
    EXPECT_TRUE(rig.reaches("running", 0));
}

ROW_SUITE(StreamRules, row.typical);

TEST_P(StreamRules, CallsMayComeInAnyOrder) {
    SoapySDR::Device& device = open();
    SoapySDR::Stream* const forgotten = device.setupStream(rx, "CS16", {}, {{"remote:mtu", "1500"}});
    EXPECT_EQ(device.deactivateStream(forgotten), 0);
    Reader reader(device, {0}, "", "CF32", Reader::Start::Later);
    EXPECT_EQ(reader.read(1024, 0).code, SOAPY_SDR_TIMEOUT);
    EXPECT_EQ(reader.read(1024, 20000).code, SOAPY_SDR_TIMEOUT);
    std::size_t mask = 0;
    int flags = 0;
    long long time = 0;
    EXPECT_EQ(device.readStreamStatus(reader.handle, mask, flags, time, 1000), SOAPY_SDR_NOT_SUPPORTED);
    EXPECT_EQ(device.activateStream(reader.handle, SOAPY_SDR_WAIT_TRIGGER), SOAPY_SDR_NOT_SUPPORTED);
    EXPECT_EQ(rig.fact("starts"), 0);
    reader.start();
    reader.start();
    EXPECT_GT(reader.next().code, 0);
    reader.stop();
    ASSERT_EQ(device.activateStream(forgotten), 0);
}

long radioThreadsWakeUps() {
    for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
        const std::string status = contentOf(task.path() / "status");
        constexpr std::string_view key = "\nvoluntary_ctxt_switches:";
        if (status.starts_with("Name:\tshortwave-radio"))
            return std::stol(status.substr(status.find(key) + key.size()));
    }
    return 0;
}

TEST_P(StreamRules, AWaitingReaderTakesInThePacketsItselfAndTheRadiosThreadStandsInForIt) {
    if (row.onUsb() || row.is("tangerine")) GTEST_SKIP() << "each packet wakes the radio's thread";
    rig.setCounting();
    open().setSampleRate(rx, 0, row.is("rfspace") ? 250000 : 192000);
    Reader reader(*rig, {0}, "buffer_ms=20000");
    CountAudit audit = reader.audit();
    // 125 periods.
    EXPECT_TRUE(eventually([&] {
        const long before = radioThreadsWakeUps();
        reader.feed(audit, 500ms);
        return before != 0 && radioThreadsWakeUps() - before < 80;
    }));
    const long long resumeAt = rig->getHardwareTime() + 400'000'000;
    ASSERT_TRUE(eventually([&] { return rig->getHardwareTime() > resumeAt; }));
    reader.feed(audit, 600ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
}

TEST_P(StreamRules, DestroyingTheDeviceStopsTheRadio) {
    SoapySDR::Device& device = open();
    ASSERT_EQ(device.activateStream(device.setupStream(rx, "CF32")), 0);
    EXPECT_TRUE(rig.reaches("running", 1));
    rig.close();
    EXPECT_TRUE(rig.reaches("running", 0));
}

TEST_P(StreamRules, AReadIsFilledAcrossPacketsOrRoundedAndNeverTooLong) {
    SoapySDR::Device& device = open();
    device.setSampleRate(rx, 0, device.listSampleRates(rx, 0).back());
    Reader reader(device);
    const auto awaitBacklog = [&](double samples) {
        const long long until =
            reader.next(256).time + static_cast<long long>(samples / reader.rate() * 1e9) + 300'000'000;
        ASSERT_TRUE(eventually([&] { return device.getHardwareTime() > until; }));
    };
    awaitBacklog(140000);
    EXPECT_EQ(reader.read(16383).code, 16383);
    const int longest = reader.read(1000000, 1000000).code;
    EXPECT_LE(longest, 131072);
    EXPECT_GE(longest, 32768);
    for (int i = 0; i < 4; ++i) {
        const int count = reader.next(131071).code;
        EXPECT_TRUE(count == 131071 || count % 256 == 0 || count < 256) << count;
    }
}

TEST_P(StreamRules, AWaitIsCappedAndDeactivationOrClosingEndsIt) {
    SoapySDR::Device& device = open();
    Reader reader(device, {0}, "", "CF32", Reader::Start::Later);
    const auto endlessRead = [&] {
        const auto began = Clock::now();
        EXPECT_EQ(reader.read(1024, 1L << 30).code, SOAPY_SDR_TIMEOUT);
        return Clock::now() - began;
    };
    EXPECT_LE(bestOf(5, 1100ms, endlessRead), 1100ms);
    const auto readUntilClosed = [&] {
        Reader other(device, {0}, "", "CF32", Reader::Start::Later);
        auto reading = std::async(std::launch::async, [&] { return other.read(1024, 1L << 30).code; });
        reading.wait_for(100ms);
        const auto began = Clock::now();
        device.closeStream(other.handle);
        EXPECT_LT(reading.get(), 0);
        return Clock::now() - began;
    };
    EXPECT_LE(bestOf(5, 200ms, readUntilClosed), 200ms);
    reader.start();
    auto reading = std::async(std::launch::async, [&] {
        while (reader.read(131072, 1L << 30).code != SOAPY_SDR_STREAM_ERROR) {
        }
    });
    EXPECT_GT(device.getSampleRate(rx, 0), 0);
    reader.stop();
    device.closeStream(reader.handle);
    EXPECT_EQ(reading.wait_for(patience), std::future_status::ready);
}

TEST_P(StreamRules, TimeStartsAtOpeningAndCanBeShifted) {
    SoapySDR::Device& device = open();
    EXPECT_TRUE(device.hasHardwareTime());
    const long long utc = std::chrono::system_clock::now().time_since_epoch().count();
    EXPECT_NEAR(static_cast<double>(device.getHardwareTime() - (row.is("tangerine") ? utc : 0)), 0, 10e9);
    constexpr long long shifted = 1'000'000'000'000'000;
    device.setHardwareTime(shifted);
    Reader reader(device);
    const Chunk chunk = reader.next();
    EXPECT_GT(chunk.time, shifted - 100'000'000);
    EXPECT_LT(chunk.time, device.getHardwareTime());
    EXPECT_LT(device.getHardwareTime(), shifted + 30'000'000'000);
}

TEST_P(StreamRules, DirectBuffersAreTheRingsOwnAndSeveralMayBeHeld) {
    rig.setCounting();
    SoapySDR::Device& device = open();
    Reader reader(device);
    const auto addresses = [&] {
        std::vector<void*> all(device.getNumDirectAccessBuffers(reader.handle));
        for (std::size_t i = 0; i < all.size(); ++i)
            EXPECT_EQ(device.getDirectAccessBufferAddrs(reader.handle, i, &all[i]), 0);
        return all;
    };
    const auto before = addresses();
    std::map<std::size_t, Chunk> held;
    std::vector<std::size_t> order;
    while (order.size() < 6) {
        Chunk chunk;
        std::size_t handle = 0;
        const void* buffer = nullptr;
        ASSERT_TRUE(eventually([&] {
            return (chunk.code = device.acquireReadBuffer(reader.handle, handle, &buffer, chunk.flags, chunk.time)) > 0;
        }));
        EXPECT_EQ(buffer, before.at(handle));
        EXPECT_TRUE(held.emplace(handle, chunk).second);
        order.push_back(handle);
    }
    CountAudit audit = reader.audit();
    for (const std::size_t handle : order) {
        audit.samples(held[handle].time,
                      std::vector{std::span(static_cast<const Sample*>(before[handle]), held[handle].code)});
        device.releaseReadBuffer(reader.handle, handle);
    }
    reader.feed(audit, 20ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    device.setSampleRate(rx, 0, 2e6);
    EXPECT_EQ(addresses(), before);
}

TEST_P(StreamRules, AScanWithFlushShowsEachCarrierOnlyAtItsOwnHop) {
    const std::vector<double> hops{3.6e6, 7.2e6, 14.3e6, 7.2e6, 21.1e6};
    const auto offsetOf = [](double hop) { return hop / 2000; };
    std::vector<sim::Carrier> air;
    for (const double hop : std::set(hops.begin(), hops.end())) air.push_back({hop + offsetOf(hop), -40});
    rig.setAir(air);
    Reader reader(open(), {0}, "retune=flush");
    long long time = 0;
    for (const double hop : hops) {
        // A stall longer than the time allowed for a retune to take effect defeats any driver, so a hop may be retried.
        double purity = 0;
        for (int attempt = 0; attempt < 3 && purity < 0.99; ++attempt) {
            rig->setFrequency(rx, 0, 28e6);
            ASSERT_TRUE(rig.reaches("rx0.frequency", 28e6, 1));
            rig->setFrequency(rx, 0, hop);
            const Chunk first = reader.next(512);
            ASSERT_GT(first.code, 0) << "a flush is no overflow";
            EXPECT_GT(first.time, std::exchange(time, first.time));
            purity = purityAt(first.channels[0], reader.rate(), offsetOf(hop));
        }
        EXPECT_GT(purity, 0.99) << hop;
    }
}

}  // namespace
}  // namespace shortwave::test
