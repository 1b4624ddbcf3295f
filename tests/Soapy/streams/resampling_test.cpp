// Rates that no radio has, through the whole module.

#include <numbers>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

struct RatePair {
    double asked;
    double hardware;
};

class Resampling : public testing::TestWithParam<RatePair> {};

TEST_P(Resampling, IsExactFlatAndFreeOfAliasesAndImages) {
    const auto [rate, hardware] = GetParam();
    Rig rig(sim::Config{.model = "redpitaya_rx_122", .noiseDbfs = -200});
    rig.open().setSampleRate(rx, 0, rate);
    EXPECT_EQ(rig->getSampleRate(rx, 0), rate);
    const double band = std::min(rate, hardware);
    EXPECT_EQ(rig->getBandwidth(rx, 0), 0.8 * band);
    const auto heard = [&, rate = rate](double offset) {
        rig.setAir({{7.1e6 + offset, -6}});
        Reader reader(*rig);
        // The filter's response to the start of the stream dies away first.
        reader.collect(static_cast<std::size_t>(200 * rate / band));
        return reader.collect(static_cast<std::size_t>(400 * rate / band)).channels[0];
    };
    for (const double share : {-0.4, 0.07, 0.4}) {
        Samples samples = heard(share * band);
        const std::complex<double> carrier = componentAt(samples, rate, share * band);
        EXPECT_NEAR(20 * std::log10(std::abs(carrier)), -6, 0.05) << share;
        // Whatever else there is, wherever it lies.
        double rest = 0;
        for (std::size_t i = 0; i < samples.size(); ++i)
            rest += std::norm(std::complex<double>(samples[i]) -
                              carrier *
                                  std::polar(1.0, 2 * std::numbers::pi * share * band / rate * static_cast<double>(i)));
        EXPECT_LT(10 * std::log10(rest / static_cast<double>(samples.size())), -106) << share;
    }
    for (const double share : {0.6, -0.93}) {
        if (std::abs(share * rate) < hardware / 2)
            EXPECT_LT(levelAt(heard(share * rate), rate, std::remainder(share, 1) * rate), -106) << share;
    }
    EXPECT_EQ(rig.fact("rate"), hardware);
    EXPECT_EQ(logged("resampling between"), 1);
}

INSTANTIATE_TEST_SUITE_P(Rates, Resampling,
                         testing::Values(RatePair{1000, 48000}, RatePair{12000, 48000}, RatePair{50000.5, 96000},
                                         RatePair{250000, 384000}, RatePair{1008000, 384000}, RatePair{3.2e6, 384000}));

ROW_SUITE(AnyRate, row.typical);

// The emulator's carrier has zero phase at the radio's first sample, so its phase is a clock.
TEST_P(AnyRate, TimesAllowForTheFilterAndGapsStayExactAndChannelsAligned) {
    constexpr double rate = 31250.25;
    constexpr double offset = 1000;
    // Every radio can tune to this exactly.
    constexpr double centre = 7.68e6;
    rig.setAir({{centre + offset, -30}});
    // An Ozy never stops, so its oscillators have no common start.
    const Channels channels = row.receivers > 1 && !row.onUsb() ? Channels{1, 0} : Channels{0};
    open().setSampleRate(rx, 0, rate);
    for (const std::size_t channel : channels) rig->setFrequency(rx, channel, centre);
    Reader reader(*rig, channels);
    reader.collect(500);
    const auto phaseByTime = [&, origin = reader.next(1).time] {
        const Chunk chunk = reader.collect(1500);
        const std::complex<double> carrier = componentAt(chunk.channels[0], rate, offset);
        // Each of an emulated Saturn's oscillators is 0.7 radians on from the one before.
        EXPECT_NEAR(std::arg(componentAt(chunk.channels.back(), rate, offset) / carrier),
                    row.is("hpsdr2/saturn") ? -0.7 : 0, 0.002);
        return carrier * std::polar(1.0, -2 * std::numbers::pi * offset * toSeconds(Duration(chunk.time - origin)));
    };
    const std::complex<double> before = phaseByTime();
    EXPECT_NEAR(20 * std::log10(std::abs(before)), expectedLevel(-30), 0.1);
    if (row.onUsb()) return;
    rig.radio.inject({Fault::Kind::Drop, 3});
    ASSERT_TRUE(eventually([&] { return reader.next().code == SOAPY_SDR_OVERFLOW; }));
    EXPECT_NEAR(std::arg(phaseByTime() / before), 0, 0.002);
}

TEST(Resampled, AStreamAgreesInTimeAndLossWithOneAtTheHardwareRate) {
    Rig rig("redpitaya_rx");
    rig.setAir({{7.1003e6, -20}});
    rig.open().setSampleRate(rx, 1, 96000);
    rig->setSampleRate(rx, 0, 11025);
    Reader direct(*rig, {1});
    Reader resampled(*rig, {0});
    EXPECT_EQ(rig.fact("rate"), 96000);
    const auto phaseAtZero = [](Reader& reader) {
        reader.collect(500);
        const Chunk chunk = reader.collect(static_cast<std::size_t>(reader.rate() / 10));
        return componentAt(chunk.channels[0], reader.rate(), 300) *
               std::polar(1.0, -2 * std::numbers::pi * 300 * toSeconds(Duration(chunk.time)));
    };
    EXPECT_NEAR(std::arg(phaseAtZero(resampled) / phaseAtZero(direct)), 0, 0.001) << "that is half a microsecond";

    rig.radio.inject({Fault::Kind::Drop, 10});
    Chunk gap;
    ASSERT_TRUE(eventually([&] { return (gap = resampled.next()).code == SOAPY_SDR_OVERFLOW; }));
    std::size_t handle = 0;
    const void* buffer = nullptr;
    Chunk after;
    ASSERT_TRUE(eventually(
        [&] { return rig->acquireReadBuffer(resampled.handle, handle, &buffer, after.flags, after.time) > 0; }));
    EXPECT_NEAR(toSeconds(Duration(after.time - gap.time)) * 11025, 10 * 72 * 11025 / 96000.0, 1);
}

TEST(Resampled, RatesSnapWhenItIsOffAndDigitalGainSaturates) {
    Rig rig("redpitaya_rx");
    rig.open("resample=false,digital_gain=20").setSampleRate(rx, 0, 250000);
    EXPECT_EQ(rig->getSampleRate(rx, 0), 192000);
    EXPECT_EQ(logged("250000 S/s is not available"), 1);
    Reader reader(*rig);
    EXPECT_TRUE(reader.hears(7.11e6, -20));
    EXPECT_EQ(rig->getGain(rx, 0), 0);
    rig->writeSetting("digital_gain", "80");
    EXPECT_TRUE(eventually([&] { return reader.level(7.11e6) > 0; }));
    const Chunk chunk = reader.collect(2048);
    for (const Sample sample : chunk.channels[0])
        ASSERT_LE(std::max(std::abs(sample.real()), std::abs(sample.imag())), 1);
}

ROW_SUITE(AnyTransmitRate, row.typical&& row.transmits);

TEST_P(AnyTransmitRate, ABurstKeepsItsPitchLevelAndLength) {
    open().setFrequency(tx, 0, 7.1e6);
    rig.tuneAtFullDrive(rig->getFrequency(tx, 0));
    for (const double rate : {768000, 8000}) {
        rig->setSampleRate(tx, 0, rate);
        Writer writer(*rig);
        // A writer that the machine holds up leaves a reported hole.
        ASSERT_TRUE(eventually([&] {
            EXPECT_EQ(writer.write(tone(static_cast<std::size_t>(rate / 10), rate, 1300), SOAPY_SDR_END_BURST), 0);
            return writer.endsUnbroken();
        }));
        const double hardware = rig.radio.with([](World& world) { return world.transmitter.rate; });
        const Samples sent = trimmed(rig.transmissions().back().samples);
        EXPECT_NEAR(static_cast<double>(sent.size()), hardware / 10, 2);
        EXPECT_NEAR(levelAt(sent, hardware, 1300), -6.02, 0.05);
        EXPECT_LT(levelAt(sent, hardware, 1300 - 8000), -106);
    }
}

}  // namespace
}  // namespace shortwave::test
