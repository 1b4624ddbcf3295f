// What a Saturn's own server does differently.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

TEST(Saturn, ChannelsAreAlignedByWhatTheyHearAndThenTunedApart) {
    Rig rig("saturn");
    rig.open().setFrequency(rx, 7, 14.09e6);
    Reader reader(*rig, {7, 2, 4});
    const Chunk first = reader.collect(2048);
    EXPECT_GT(purityAt(first.channels[0], reader.rate(), 10000), 0.99);
    for (std::size_t i = 0; i < 2048; ++i)
        ASSERT_NEAR(std::abs(first.channels[1][i]), std::abs(first.channels[2][i]), 1e-6) << i;
    EXPECT_EQ(warningsAndErrors(), 0);
}

TEST(Saturn, ChannelsThatHearNothingStillStreamAndDrawAWarning) {
    Rig rig(sim::Config{.model = "saturn", .carriers = {}, .noiseDbfs = -300});
    EXPECT_GT(Reader(rig.open("coherent=true"), {0, 1, 2}).next().code, 0);
    EXPECT_EQ(logged("could not be aligned"), 1);
}

TEST(Saturn, StreamsThatStartApartAgreeOnTheTimeDespiteItsBursts) {
    Rig rig(sim::Config{.model = "saturn", .counting = true});
    const auto originOf = [](Reader& reader) {
        const Chunk chunk = reader.collect(1);
        return Duration(chunk.time) -
               durationOf(static_cast<std::int64_t>(CountAudit::countOf(chunk.channels[0][0])), 48000);
    };
    rig.open();
    // A stall while a stream starts makes its times late.
    Duration least = 1h;
    for (int attempt = 0; attempt < 10 && least > 6ms; ++attempt) {
        Reader one(*rig, {0});
        const Duration origin = originOf(one);
        Reader other(*rig, {3, 4, 5});
        least = std::min(least, std::chrono::abs(originOf(other) - origin));
    }
    EXPECT_LE(least, 6ms);
}

TEST(Saturn, ThePairsSecondReceiverNeverRunsAlone) {
    Rig rig("saturn");
    rig.open("coherent=true");
    for (const Channels& channels : {Channels{1, 0, 5}, Channels{5}}) {
        Reader reader(*rig, channels);
        reader.collect(3000);
        EXPECT_EQ(rig.fact("rx1.packets"), 0);
    }
}

TEST(Saturn, TheMicrophoneBeginsWithNoOldSample) {
    Rig rig(sim::Config{.model = "saturn", .counting = true});
    const Samples samples = Reader(rig.open("aux=true"), {12}, "", "S16").collect(2000).channels[0];
    for (std::size_t i = 1; i < samples.size(); ++i)
        ASSERT_EQ(std::lround((samples[i].real() - samples[i - 1].real()) * 32768), 1) << i;
}

TEST(Saturn, WhatItsServerLosesIsReported) {
    Rig rig("saturn");
    Reader reader(rig.open());
    reader.next();
    rig.radio.inject({.amount = 400, .stream = Fault::Stream::Server});
    EXPECT_TRUE(eventually([&] { return reader.next().code == SOAPY_SDR_OVERFLOW; }));
}

TEST(Saturn, ANewHostGetsTheSamplesRightAfterTheLastOneHasStopped) {
    Rig rig("saturn");
    for (int host = 0; host < 4; ++host) {
        Reader(rig.open()).next();
        rig.close();
    }
    EXPECT_EQ(rig.fact("starts"), 4);
}

}  // namespace
}  // namespace shortwave::test
