// Wideband frames, the microphone, the speaker, and the controls of an HPSDR radio's panel.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

Channels channelsOfKind(SoapySDR::Device& device, int direction, const std::string& kind) {
    Channels channels;
    for (std::size_t channel = 0; channel < device.getNumChannels(direction); ++channel) {
        if (device.getChannelInfo(direction, channel)["kind"] == kind) channels.push_back(channel);
    }
    return channels;
}

bool isWholeFrame(const Samples& frame) {
    for (std::size_t i = 1; i < frame.size(); ++i) {
        if (std::lround((frame[i].real() - frame[i - 1].real()) * 2048 + 2048) % 2048 != 1) return false;
    }
    return true;
}

ROW_SUITE(Wideband, (row.typical && !row.is("tangerine")) || row.is("hpsdr2/anan10e") || row.is("rfspace/sdrip"));

TEST_P(Wideband, FramesShowTheWholeBandAndNeverHaveAHole) {
    SoapySDR::Device& device = open("aux=true,filter=bypass,capture_blocks=4");
    const Channels channels = channelsOfKind(device, rx, "wideband");
    ASSERT_EQ(channels.size(), row.is("hpsdr2/saturn") || row.is("hpsdr2/orion2") ? 2 : 1);
    EXPECT_EQ(channels[0], row.receivers);
    EXPECT_THAT(device.getStreamFormats(rx, channels[0]), ElementsAre("F32", "S16"));
    EXPECT_THAT(failureOf([&] { Reader(device, {0, channels[0]}); }), HasSubstr("separate streams"));
    rig.setAir({{21e6, -40}});
    for (const std::size_t channel : channels) {
        Reader reader(device, {channel}, "", "F32");
        EXPECT_EQ(reader.rate(), device.getMasterClockRate());
        const double gain = row.is("hpsdr1/hermeslite2") ? device.getGain(rx, 0) : 0;

        EXPECT_NEAR(levelAt(reader.burst().channels[0], reader.rate(), 21e6), -46 + gain, 0.3);
    }

    rig.setCounting();
    Reader reader(device, {channels[0]}, "", "S16");
    const std::size_t size = reader.burst().channels[0].size();
    EXPECT_THAT(size, testing::AnyOf(2048, 4096, 16384));
    if (row.is("hpsdr1/ozy")) {
        EXPECT_TRUE(isWholeFrame(reader.burst().channels[0]));
        return;
    }
    // The second loss is exactly one frame long, so that two halves would seem to fit.
    for (const std::uint64_t packets : {std::size_t{1}, size / 512}) {
        rig.radio.inject({Fault::Kind::Drop, packets, {}, Fault::Stream::Wideband});
        bool reported = false;
        for (int frames = 0; !reported && frames < 200; ++frames) {
            const Chunk frame = reader.burst();
            reported = frame.code == SOAPY_SDR_OVERFLOW;
            ASSERT_EQ(frame.channels[0].size(), size);
            ASSERT_TRUE(isWholeFrame(frame.channels[0]));
        }
        EXPECT_TRUE(reported);
    }
}

ROW_SUITE(Audio, row.is("hpsdr") && row.typical && !row.is("hpsdr1/hermeslite2"));

TEST_P(Audio, TheMicrophoneIsUnbrokenAtAnyReceiveRate) {
    rig.setCounting();
    SoapySDR::Device& device = open("aux=true,mic_input=line");
    device.setSampleRate(rx, 0, 384000);
    const Reader beside(device, {0, 1});
    Reader microphone(device, channelsOfKind(device, rx, "microphone"), "", "S16");
    EXPECT_EQ(microphone.rate(), 48000);
    const Samples samples = microphone.collect(6000).channels[0];
    for (std::size_t i = 1; i < samples.size(); ++i)
        ASSERT_EQ(std::lround((samples[i].real() - samples[i - 1].real() + 1) * 32768) % 32768, 1) << i;
    EXPECT_EQ(rig.fact("mic.line"), 1);
}

TEST_P(Audio, TheSpeakerGetsLeftAndRightAndNeverKeys) {
    SoapySDR::Device& device = open("aux=true");
    device.setFrequency(tx, 0, 7.1e6);
    ASSERT_THAT(channelsOfKind(device, tx, "speaker"), ElementsAre(1, 2));
    const Writer speaker(device, "F32", {2, 1});
    const std::vector<float> left(3000, 0.25F);
    const std::vector<float> right(3000, -0.5F);
    const std::array<const void*, 2> buffers{right.data(), left.data()};
    int flags = 0;
    ASSERT_EQ(device.writeStream(speaker.handle, buffers.data(), 3000, flags, 0, 1000000), 3000);
    EXPECT_TRUE(eventually([&] {
        return rig.radio.with([](World& world) { return world.speaker == Samples(3000, {0.25F, -0.5F}); });
    }));
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
}

TEST_P(Audio, KeyerMicrophoneAndLinesReachTheRadio) {
    SoapySDR::Device& device = open(
        "keyer=iambic_b,keyer_wpm=31,keyer_weight=45,keyer_hang_ms=513,keyer_swap=on,sidetone_hz=650,sidetone_level=99,"
        "mic_boost=on,mic_bias=on,mic_ptt=on");
    rig.tuneAtFullDrive(7.02e6);
    Reader reader(device);
    device.writeGPIO("MAIN", 0x55);
    const sim::Facts expected{{"keyer", 1},        {"keyer.mode_b", 1}, {"keyer.wpm", 31},    {"keyer.weight", 45},
                              {"keyer.hang", 513}, {"keyer.swap", 1},   {"sidetone.hz", 650}, {"sidetone.level", 99},
                              {"mic.boost", 1},    {"outputs", 0x55},   {"tx.drive", 255}};
    for (const auto& [name, value] : expected) EXPECT_TRUE(rig.reaches(name, value)) << name;
    if (row.is("hpsdr2")) EXPECT_EQ(rig.fact("mic.bias") + rig.fact("mic.ptt"), 2);
    rig.radio.with([](World& world) { world.panel = {.ptt = true, .inputs = 0x05, .amplifierFitted = false}; });
    EXPECT_TRUE(eventually([&] { return rig.sensor("ptt_in") == 1 && device.readGPIO("MAIN") == 0x555; }));
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());

    device.setFrequency(tx, 0, 21.02e6);
    device.setAntenna(tx, 0, "ANT2");
    EXPECT_TRUE(rig.reaches("tx.frequency", 21.02e6, 1) && rig.reaches("keyer", 1));

    // The host's samples must not be taken for key presses.
    Writer(device).send(tone(1000, device.getSampleRate(tx, 0), 700));
    reader.stop();
    EXPECT_EQ(rig.fact("keyer") + rig.fact("tx.drive"), 0);
}

ROW_SUITE(Feedback, row.is("hpsdr") && row.transmits && !row.onUsb());

TEST_P(Feedback, TheDacAntennaCarriesWhatIsTransmitted) {
    SoapySDR::Device& device = open();
    Channels able;
    for (std::size_t channel = 0; channel < row.receivers; ++channel) {
        if (device.listAntennas(rx, channel).back() == "DAC") able.push_back(channel);
    }
    const std::set<std::string_view> without{"metis", "atlas", "hermeslite", "redpitaya"};
    EXPECT_EQ(able.empty(), without.contains(row.hardwareKey));
    if (able.empty()) return;
    device.setFrequency(tx, 0, 14.2e6);
    device.setAntenna(rx, able.back(), "DAC");
    EXPECT_EQ(device.getFrequency(rx, able.back()), 14.2e6);
    Reader reader(device, {0, able.back()});
    Writer writer(device);
    const Carrier carrier(writer);
    EXPECT_TRUE(reader.hears(14.2e6, -6, 1));
}

}  // namespace
}  // namespace shortwave::test
