// The calls of applications that are too large to install for every run, threads included.

#include <algorithm>
#include <future>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Replay, row.typical);

void applySdrangelDefaults(SoapySDR::Device& device, int direction) {
    device.setSampleRate(direction, 0, 1024000);
    device.setFrequency(direction, 0, "RF", 435e6);
    device.setAntenna(direction, 0, "NONE");
    device.setBandwidth(direction, 0, 1e6);
    device.setGain(direction, 0, 0);
    for (const std::string& name : device.listGains(direction, 0))
        device.setGain(direction, 0, name, device.getGain(direction, 0, name));
    device.setGainMode(direction, 0, false);
    for (const SoapySDR::ArgInfo& info : device.getSettingInfo()) device.writeSetting(info.key, info.value);
    for (const SoapySDR::ArgInfo& info : device.getStreamArgsInfo(direction, 0))
        device.writeSetting(direction, 0, info.key, info.value);
}

TEST_P(Replay, Sdrangel) {
    SKIP_UNLESS_ISOLATED();
    const std::string serial = findDevices("").at(0).at("serial");
    makeDevice("serial=" + serial);
    const DeviceOwner device = makeDevice("serial=" + serial);
    applySdrangelDefaults(*device, rx);
    rig.setAir({{14.203e6, -30}});
    // To reach a channel, it streams all of those up to it.
    const Channels channels = row.receivers > 1 ? Channels{0, 1} : Channels{0};
    device->setFrequency(rx, channels.back(), "RF", 14.2e6);
    double fullScale = 0;
    const std::string format = device->getNativeStreamFormat(rx, 0, fullScale);
    const auto rates = device->listSampleRates(rx, 0);
    const auto firstRate = std::lower_bound(rates.begin(), rates.end(), 48000);
    for (const double rate : {firstRate[0], firstRate[1]}) {
        std::atomic<bool> heard = false;
        std::jthread streamThread([&](const std::stop_token& stop) {
            for (const std::size_t channel : channels) device->setSampleRate(rx, channel, rate);
            Reader reader(*device, channels, "", format);
            while (!stop.stop_requested()) {
                const Chunk chunk = reader.read(device->getStreamMTU(reader.handle), 250000);
                ASSERT_NE(chunk.code, SOAPY_SDR_STREAM_ERROR) << "its thread would end";
                heard = heard || (chunk.code == 1024 && purityAt(chunk.channels.back(), rate, 3000) > 0.99);
            }
        });
        EXPECT_TRUE(eventually([&] { return heard.load(); }));
        // It changes the rate under the blocked read, and only then reopens the stream.
        device->setSampleRate(rx, channels.back(), firstRate[1]);
    }
    if (!row.transmits) return;

    const DeviceOwner sink = makeDevice("serial=" + serial);
    ASSERT_EQ(sink.get(), device.get());
    applySdrangelDefaults(*sink, tx);
    sink->setSampleRate(tx, 0, sink->listSampleRates(tx, 0).front());
    sink->setFrequency(tx, 0, "RF", 14.2e6);
    sink->setGain(tx, 0, 40);
    Writer writer(*sink);
    const Samples block(sink->getStreamMTU(writer.handle), {0.5F, 0});
    const void* const buffer = block.data();
    for (int written = 0, flags = 0; written < 60; ++written)
        ASSERT_THAT(sink->writeStream(writer.handle, &buffer, block.size(), flags, 0, 10000),
                    testing::AnyOf(block.size(), SOAPY_SDR_TIMEOUT));
    EXPECT_TRUE(eventually([&] { return !rig.transmissions().empty() && rig.transmissions().back().ended; }))
        << "it just stops writing";
}

TEST_P(Replay, Pothos) {
    SKIP_UNLESS_ISOLATED();
    SoapySDR::Device& device = open();
    const std::jthread enumerator([](const std::stop_token& stop) {
        while (!stop.stop_requested()) EXPECT_EQ(findDevices("").size(), 1);
    });
    Reader reader(device, {0}, "", "CS16", Reader::Start::Later);
    std::async(std::launch::async, [&] {
        device.setSampleRate(rx, 0, 1e6);
        device.setFrequency(rx, 0, 0.0);
        device.setGain(rx, 0, 0);
        device.setDCOffsetMode(rx, 0, true);
        device.setFrequency(rx, 0, 14.09e6);
    }).get();
    ASSERT_TRUE(device.hasHardwareTime());
    ASSERT_EQ(device.activateStream(reader.handle, SOAPY_SDR_HAS_TIME, device.getHardwareTime() + 50'000'000), 0);
    EXPECT_EQ(device.getSampleRate(rx, 0), 1e6);
    Samples samples;
    ASSERT_TRUE(eventually([&] {
        Chunk chunk = reader.read(5000, 0);
        if (chunk.code == SOAPY_SDR_TIMEOUT) chunk = reader.read(device.getStreamMTU(reader.handle), 1000);
        EXPECT_TRUE(chunk.code != SOAPY_SDR_STREAM_ERROR && !chunk.endsBurst());
        if (chunk.code > 0) samples.insert(samples.end(), chunk.channels[0].begin(), chunk.channels[0].end());
        return samples.size() > 20000;
    }));
    EXPECT_GT(purityAt(samples, 1e6, 10000), 0.95);
    if (!row.transmits) return;

    Writer writer(device);
    device.setFrequency(tx, 0, 14.09e6);
    ASSERT_EQ(writer.write(tone(1000, writer.rate(), 500), SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST,
                           device.getHardwareTime() + 1'000'000'000),
              0);
    // Beside a search that never rests, a busy machine can make the burst late, or stall the radio's thread.
    const int outcome = writer.nextBesideUnderflow().code;
    const bool stalled = device.readSensor("tx_fault") == "stall";
    EXPECT_THAT(outcome, testing::AnyOf(0, SOAPY_SDR_TIME_ERROR, stalled ? SOAPY_SDR_STREAM_ERROR : 0));
}

// It assumes 768 kS/s both ways, asks for a drive of 50, and transmits from its receive thread, a block at a time.
TEST_P(Replay, Pihpsdr) {
    if (!row.transmits) GTEST_SKIP() << "it only receives";
    constexpr double rate = 768000;
    SoapySDR::Device& device = open();
    for (const int direction : {rx, tx}) {
        device.setSampleRate(direction, 0, rate);
        device.setBandwidth(direction, 0, rate);
        device.setFrequency(direction, 0, 7.105e6);
    }
    Writer writer(device);
    device.setGain(tx, 0, 50);
    Reader reader(device);
    reader.next();
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty()) << "its transmit stream is always active";
    const Samples block = tone(device.getStreamMTU(writer.handle), rate, -1800);
    for (int blocks = 0; blocks < 60; ++blocks) {
        reader.next(block.size());
        const void* const buffer = block.data();
        int flags = 0;
        ASSERT_THAT(device.writeStream(writer.handle, &buffer, block.size(), flags, 0, 100000),
                    testing::AnyOf(block.size(), SOAPY_SDR_TIMEOUT));
    }
    ASSERT_TRUE(eventually([&] { return !rig.transmissions().empty() && rig.fact("keyed") == 0; }))
        << "it just stops writing";
    const auto all = rig.transmissions();
    const Samples& air = std::ranges::max_element(all, {}, [](const auto& one) { return one.samples.size(); })->samples;
    const double airRate = rig.radio.with([](World& world) { return world.transmitter.rate; });
    EXPECT_GT(levelAt(air, airRate, -1800), levelAt(air, airRate, 1800) + 20);
}

// It activates its transmit stream for each over, and leaves the flags as it finds them.
TEST_P(Replay, Quisk) {
    if (!row.transmits) GTEST_SKIP() << "it only receives";
    open().setSampleRate(tx, 0, 48000);
    rig->setFrequency(tx, 0, 7.105e6);
    const Reader reader(*rig);
    Writer writer(*rig);
    const Samples block = tone(240, 48000, 1000);
    const void* const buffer = block.data();
    for (int over = 0; over < 2; ++over) {
        writer.start();
        EXPECT_TRUE(eventually([&] {
            int flags = 0x7F000000 | SOAPY_SDR_HAS_TIME;
            rig->writeStream(writer.handle, &buffer, block.size(), flags, 0, 10000);
            return rig.fact("keyed") == 1;
        }));
        writer.stop();
        EXPECT_TRUE(rig.reaches("keyed", 0));
    }
}

// It starts every gain at its least, sends any fraction of a decibel, and reads nothing back.
TEST_P(Replay, SdrPlusPlus) {
    SoapySDR::Device& device = open();
    rig.setAir({{7.101e6, -30}});
    const std::string first = device.listGains(rx, 0).at(0);
    for (const std::string& name : device.listGains(rx, 0))
        device.setGain(rx, 0, name, device.getGainRange(rx, 0, name).minimum());
    device.setFrequency(rx, 0, 7.1e6);
    Reader reader(device);
    const double before = reader.level(7.101e6);
    const double least = device.getGain(rx, 0, first);
    device.setGain(rx, 0, first, least + 19.693);
    EXPECT_EQ(device.getGain(rx, 0, first), least + 20);
    EXPECT_TRUE(eventually([&] { return std::abs(reader.level(7.101e6) - before - 20) < 1; }));
}

// Its sink offers a packet once, for a millisecond, and takes any count for the whole.
TEST_P(Replay, PothosSendsAPacket) {
    if (!row.transmits) GTEST_SKIP() << "it only receives";
    open();
    rig.tuneAtFullDrive(14.09e6);
    Writer writer(*rig);
    const Samples packet = tone(static_cast<std::size_t>(writer.rate() / 2), writer.rate(), 500);
    const void* const buffer = packet.data();
    // A stall of the machine spoils an attempt, and is reported.
    ASSERT_TRUE(eventually([&] {
        int flags = SOAPY_SDR_ONE_PACKET | SOAPY_SDR_END_BURST;
        EXPECT_EQ(rig->writeStream(writer.handle, &buffer, packet.size(), flags, 0, 1000), packet.size());
        return HasFailure() || writer.endsUnbroken();
    }));
    expectSame(rig.onAir(rig.transmissions().size() - 1), packet);
}

}  // namespace
}  // namespace shortwave::test
