// Transmitting, judged on the radio's side, on every model that can.

#include <algorithm>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Transmitting, row.transmits);

TEST_P(Transmitting, BurstsGoOutWholeOnTheRightSidebandAndClipWhenOverdriven) {
    open();
    rig.tuneAtFullDrive(14.2e6);
    const double rate = rig->getSampleRate(tx, 0);
    const Samples upper = tone(3001, rate, 1500);
    const Samples lower = tone(777, rate, -2500);
    {
        Writer writer(*rig);
        EXPECT_NEAR(static_cast<double>(rig->getStreamMTU(writer.handle)) / rate, 0.005, 0.001);
        writer.send(upper);
        EXPECT_EQ(logged("clipped"), 0);
        writer.send(tone(2000, rate, 1000, 40));
        EXPECT_EQ(logged("100% of the transmit samples are clipped"), 1);
    }
    Writer(*rig, "CS16").send(lower);
    expectSame(rig.onAir(0), upper);
    expectSame(rig.onAir(2), lower);
    const Samples clipped = rig.onAir(1);
    EXPECT_GT(purityAt(clipped, rate, 1000), 0.8) << "a sample that wrapped would change sign";
    EXPECT_GT(levelAt(clipped, rate, 1000), -0.1);
    EXPECT_NEAR(rig.transmissions()[0].path.frequency, 14.2e6, 0.1);
}

TEST_P(Transmitting, EachBandGetsItsFilterWhileReceptionGoesOnElsewhere) {
    rig.setCounting();
    Reader reader(open("pa=true"));
    CountAudit audit = reader.audit();
    Writer writer(*rig);
    const std::vector<double> bands{1.85e6, 3.7e6, 7.1e6, 14.2e6, 21.2e6, 28.5e6};
    for (const double hertz : bands) {
        rig->setFrequency(tx, 0, hertz);
        writer.send(tone(500, writer.rate(), 1000));
        reader.feed(audit, 80ms);
    }
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    const auto sent = rig.transmissions();
    ASSERT_EQ(sent.size(), bands.size());
    const bool hasAttenuator =
        !row.is("tangerine") && !row.is("hpsdr1/redpitaya") && std::string_view(row.hardwareKey) != "hermeslite";
    for (std::size_t i = 0; i < bands.size(); ++i) {
        EXPECT_NEAR(sent[i].path.frequency, bands[i], 0.1);
        EXPECT_TRUE(sent[i].path.amplifier);
        EXPECT_GE(sent[i].path.receiverLossDb, hasAttenuator ? 12 : -100);
    }
}

TEST_P(Transmitting, DriveAntennaAndMetersFollowTheKey) {
    SoapySDR::Device& device = open();
    if (row.is("tangerine")) {
        EXPECT_THAT(device.listGains(tx, 0), testing::IsEmpty());
        return;
    }
    const bool lite2 = row.hasLite2Gateware();
    EXPECT_THAT(device.listGains(tx, 0), ElementsAre("DRIVE"));
    EXPECT_EQ(device.getGain(tx, 0), 0);
    EXPECT_EQ(device.getGainRange(tx, 0).minimum(), 0);
    EXPECT_EQ(device.getGainRange(tx, 0).maximum(), lite2 ? 7.5 : 48);
    device.setFrequency(tx, 0, 7.1e6);
    device.setGain(tx, 0, lite2 ? 3.5 : 30);
    const auto antennas = device.listAntennas(tx, 0);
    device.setAntenna(tx, 0, antennas.back());
    Writer writer(device);
    EXPECT_EQ(rig.fact("tx.drive"), 0);
    {
        const Carrier carrier(writer);
        ASSERT_TRUE(
            eventually([&] { return !rig.transmissions().empty() && !rig.transmissions()[0].samples.empty(); }));
        const auto sensors = device.listSensors();
        if (std::find(sensors.begin(), sensors.end(), "swr") != sensors.end()) {
            EXPECT_TRUE(eventually([&] {
                return std::abs(rig.sensor("forward_power") - 4) < 0.1 &&
                       std::abs(rig.sensor("reverse_power") - 0.16) < 0.01 && std::abs(rig.sensor("swr") - 1.5) < 0.03;
            }));
        }
    }
    const sim::Transmission sent = rig.transmissions()[0];
    EXPECT_EQ(sent.path.antenna, antennas.size() - 1);
    if (lite2) EXPECT_EQ(sent.path.drive, 7);
    if (!lite2) EXPECT_NEAR(sent.path.drive / 255.0 * sent.samples[0].real(), 0.5 * 0.126, 0.001);
    EXPECT_TRUE(rig.reaches("tx.drive", 0));
    EXPECT_EQ(sent.path.amplifier, device.readSetting("pa").empty()) << "where there is a switch, it is off at first";
}

ROW_SUITE(Bursts, row.transmits&& row.typical);

TEST_P(Bursts, ATimedOneStartsOnTimeAndALateOneIsDropped) {
    open();
    rig.tuneAtFullDrive(7.1e6);
    const Reader clockSource(*rig);
    Writer writer(*rig);
    const Samples samples = tone(1000, writer.rate(), 1000);
    ASSERT_EQ(writer.write(samples, SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST, rig->getHardwareTime() - 1'000'000), 0);
    EXPECT_EQ(writer.nextEvent().code, SOAPY_SDR_TIME_ERROR);
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());

    // A stall makes a burst late, and never early.
    Duration bestError = 1h;
    for (int attempt = 0; attempt < 10 && bestError > 5ms; ++attempt) {
        const long long start = rig->getHardwareTime() + 300'000'000;
        const auto due = Clock::now() + 300ms;
        ASSERT_EQ(writer.write(samples, SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST, start), 0);
        const Event event = writer.nextBesideUnderflow();
        if (event.code == SOAPY_SDR_TIME_ERROR) continue;
        EXPECT_NEAR(static_cast<double>(event.time - start), 1000 / writer.rate() * 1e9, 1e8);
        expectSame(rig.onAir(rig.transmissions().size() - 1), samples);
        bestError = std::min<Duration>(
            bestError, std::chrono::abs(rig.transmissions().back().signalBegan.value_or(due + 1h) - due));
    }
    EXPECT_LE(bestError, 5ms);
    RecordProperty("start_error_us", static_cast<int>(bestError / 1us));
}

TEST_P(Bursts, TwoTimedOnesCloseTogetherAreOneKeyingWithZerosBetween) {
    open();
    rig.tuneAtFullDrive(7.1e6);
    const Reader clockSource(*rig);
    Writer writer(*rig);
    const auto tenMs = static_cast<std::size_t>(writer.rate() / 100);
    const Samples burst = tone(tenMs, writer.rate(), 1000);
    Samples expected = burst;
    expected.resize(4 * tenMs);
    expected.insert(expected.end(), burst.begin(), burst.end());
    // A stall spoils an attempt.
    const auto surplus = [&] {
        const long long start = rig->getHardwareTime() + 400'000'000;
        for (const long long time : {start, start + 40'000'000})
            writer.write(burst, SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST, time);
        const bool ended = writer.nextBesideUnderflow().code + writer.nextBesideUnderflow().code == 0;
        return ended ? Duration(std::abs(std::ssize(rig.onAir(rig.transmissions().size() - 1)) - std::ssize(expected)))
                     : 1s;
    };
    ASSERT_EQ(bestOf(10, 0s, surplus), 0s);
    expectSame(rig.onAir(rig.transmissions().size() - 1), expected);
}

TEST_P(Bursts, AtAResampledRateOneWildSampleStaysOneAndClosingSendsNothingMore) {
    open().setSampleRate(tx, 0, 8001);
    rig.tuneAtFullDrive(7.1e6);
    double fullScale = 0;
    EXPECT_EQ(rig->getNativeStreamFormat(tx, 0, fullScale), "CS16");
    EXPECT_EQ(fullScale, 32768);
    {
        Writer writer(*rig);
        Samples samples(16, 0.01F);
        samples[8] = INFINITY;
        ASSERT_EQ(writer.write(samples), 0);
        double energy = 0;
        for (const Sample sample : rig.onAir(0)) energy += std::norm(sample);
        EXPECT_NEAR(energy * 8001 / rig.radio.with([](World& world) { return world.transmitter.rate; }), 1, 0.2);
    }
    EXPECT_THAT(rig.transmissions(), testing::SizeIs(1));
}

TEST_P(Bursts, AWriterPacedByASoundCardLeavesNoHole) {
    open();
    rig.tuneAtFullDrive(7.1e6);
    Writer writer(*rig);
    const Samples samples = tone(static_cast<std::size_t>(writer.rate() * 0.15), writer.rate(), 1000);
    const std::size_t piece = samples.size() / 15;
    // A stall of the machine spoils an attempt, and is reported.
    ASSERT_TRUE(eventually([&] {
        auto due = Clock::now();
        for (std::size_t done = 0; done < samples.size(); done += piece) {
            const int flags = done + piece == samples.size() ? SOAPY_SDR_END_BURST : 0;
            EXPECT_EQ(writer.write(std::span(samples).subspan(done, piece), flags), 0);
            std::this_thread::sleep_until(due += 10ms);
        }
        return writer.endsUnbroken();
    }));
    expectSame(rig.onAir(rig.transmissions().size() - 1), samples);
}

TEST_P(Bursts, StarvationSendsZerosAndReportsAnUnderflow) {
    open();
    rig.tuneAtFullDrive(7.1e6);
    Writer writer(*rig);
    const Samples samples = tone(1500, writer.rate(), 1000);
    // Flags that an application never initialised.
    ASSERT_EQ(writer.write(samples, 0x7FFF0000 | SOAPY_SDR_HAS_TIME, 0), 0);
    const Event first = writer.nextEvent();
    EXPECT_EQ(first.code, SOAPY_SDR_UNDERFLOW);
    expectSame(rig.onAir(0), samples);
    EXPECT_GT(rig.transmissions()[0].samples.size(), samples.size() + static_cast<std::size_t>(0.1 * writer.rate()));
    // The starvation and the tail, in whole packets.
    EXPECT_LT(rig.transmissions()[0].samples.size(),
              samples.size() + static_cast<std::size_t>(0.25 * writer.rate()) + 3000);
    std::size_t mask = 0;
    Event event{};
    for (long long last = first.time;
         rig->readStreamStatus(writer.handle, mask, event.flags, event.time, 1000) != SOAPY_SDR_TIMEOUT;) {
        ASSERT_GT(event.time, std::exchange(last, event.time)) << "each event comes once";
    }
}

TEST_P(Bursts, AWriteOfOneMtuIsTakenWholeOrNotAtAll) {
    open();
    rig.tuneAtFullDrive(7.1e6);
    Writer writer(*rig);
    const Samples samples = tone(rig->getStreamMTU(writer.handle), writer.rate(), 0);
    const void* const buffer = samples.data();
    int timeouts = 0;
    for (int i = 0; i < 100000 && timeouts < 50; ++i) {
        int flags = 0;
        const int taken = rig->writeStream(writer.handle, &buffer, samples.size(), flags, 0, 0);
        ASSERT_THAT(taken, testing::AnyOf(samples.size(), SOAPY_SDR_TIMEOUT));
        timeouts += taken == SOAPY_SDR_TIMEOUT ? 1 : 0;
    }
    EXPECT_EQ(timeouts, 50);
}

TEST_P(Bursts, OnePacketIsTakenWholeOrNotAtAllUpToItsLimit) {
    open().setSampleRate(tx, 0, 8000);
    rig.tuneAtFullDrive(7.1e6);
    Writer writer(*rig);
    const Samples samples = tone(std::size_t{121} * 8000, 8000, 1000);
    const auto offer = [&, buffer = static_cast<const void*>(samples.data())](std::size_t seconds) {
        int flags = SOAPY_SDR_ONE_PACKET | SOAPY_SDR_END_BURST;
        return rig->writeStream(writer.handle, &buffer, seconds * 8000, flags, 0, 1000);
    };
    EXPECT_EQ(offer(121), SOAPY_SDR_STREAM_ERROR);
    EXPECT_TRUE(eventually([] { return logged("may last 120 s") == 1; }));
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
    EXPECT_EQ(offer(30), 30 * 8000);
    EXPECT_EQ(offer(1), SOAPY_SDR_TIMEOUT);
    ASSERT_TRUE(rig.comesOnAir());
    writer.stop();
    EXPECT_TRUE(rig.reaches("keyed", 0)) << "the rest is dropped";
}

TEST_P(Bursts, DirectBuffersAndPpmAndMirrorApply) {
    open("ppm=100,mirror=true");
    rig.tuneAtFullDrive(10.001e6);
    Writer writer(*rig);
    std::size_t handle = 0;
    void* buffer = nullptr;
    const int room = rig->acquireWriteBuffer(writer.handle, handle, &buffer);
    ASSERT_GE(room, 200);
    std::copy_n(tone(200, writer.rate(), 3000).begin(), 200, static_cast<Sample*>(buffer));
    int flags = SOAPY_SDR_END_BURST;
    rig->releaseWriteBuffer(writer.handle, handle, 200, flags);
    expectSame(rig.onAir(0), tone(200, writer.rate(), -3000));
    EXPECT_NEAR(rig.transmissions()[0].path.frequency, 10e6, 1);
}

TEST_P(Bursts, ARestartOrAChangeOfBandInMidBurstUnkeysFirstAndLosesNoSample) {
    open();
    rig.tuneAtFullDrive(7.1e6);
    const Reader reader(*rig);
    Writer writer(*rig);
    const Samples samples = tone(static_cast<std::size_t>(writer.rate() * 0.14), writer.rate(), 1000);
    // The second step is small, but crosses the edge of a low-pass filter.
    for (const auto& change : std::vector<std::function<void()>>{
             [&] { rig->setFrequency(tx, 0, 7.99e6); }, [&] { rig->setFrequency(tx, 0, 8.01e6); },
             [&] { rig->writeSetting("pa", "true"); }, [&] { rig->setSampleRate(rx, 0, 96000); }}) {
        const std::size_t before = rig.transmissions().size();
        ASSERT_EQ(writer.write(samples, SOAPY_SDR_END_BURST), 0);
        ASSERT_TRUE(eventually(
            [&] { return rig.transmissions().size() > before && !rig.transmissions()[before].samples.empty(); }));
        change();
        ASSERT_EQ(writer.nextBesideUnderflow().code, 0);
        Samples whole;
        for (std::size_t i = before; i < rig.transmissions().size(); ++i) {
            const Samples part = rig.onAir(i);
            whole.insert(whole.end(), part.begin(), part.end());
        }
        expectSame(whole, samples);
    }
}

}  // namespace
}  // namespace shortwave::test
