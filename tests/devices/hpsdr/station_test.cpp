// Transverters, open collectors by band, and the radios' transmit queues.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

TEST(Station, ATransverterShiftsBothWaysAndKeepsTheAmplifierOff) {
    for (const char* model : {"saturn", "hpsdr2/orion2", "hpsdr1/orion2", "hermeslite2"}) {
        Rig rig(model);
        SoapySDR::Device& device = rig.open("pa=true");
        // Before or after the offset.
        device.setFrequency(rx, 0, 144.3e6);
        device.writeSetting("transverter_hz", "116e6");
        device.setFrequency(tx, 0, 144.2e6);
        EXPECT_EQ(device.getFrequency(rx, 0), 144.3e6);
        EXPECT_EQ(device.getFrequency(tx, 0), 144.2e6);
        EXPECT_EQ(device.getFrequencyRange(tx, 0).front().minimum(), 116e6);
        const Reader reader(device);
        Writer writer(device);
        writer.send(tone(500, writer.rate(), 0));
        EXPECT_NEAR(rig.fact("rx0.frequency"), 28.3e6, 0.1);
        EXPECT_NEAR(rig.transmissions().at(0).path.frequency, 28.2e6, 0.1);
        EXPECT_FALSE(rig.transmissions().at(0).path.amplifier);
        if (std::string_view(model) != "hermeslite2") EXPECT_EQ(rig.fact("tx.transverter"), 1);

        device.writeSetting("transverter_hz", "0");
        writer.send(tone(500, writer.rate(), 0));
        EXPECT_THAT(rig.transmissions(), testing::SizeIs(1)) << "it was never asked to send on 28 MHz";
    }
}

TEST(Station, LinesFollowTheBandAndSwitchAroundTheSignal) {
    for (const char* model : {"saturn", "hpsdr1/hermes", "redpitaya", "hermeslite2"}) {
        Rig rig(model);
        SoapySDR::Device& device = rig.open("lines_rx=80m:1 40M:0x02,lines_tx=40m:0x44 20m:8");
        if (std::string_view(model) == "hermeslite2") device.writeSetting("filter", "manual");
        const Reader reader(device);
        Writer writer(device);
        for (const auto& [hertz, lines] : {std::pair(3.6e6, 1), {14.1e6, 0}, {7.1e6, 2}}) {
            device.setFrequency(rx, 0, hertz);
            EXPECT_TRUE(rig.reaches("outputs", lines)) << model;
        }
        device.setFrequency(tx, 0, 14.1e6);
        {
            const Carrier carrier(writer);
            ASSERT_TRUE(rig.comesOnAir());
            EXPECT_EQ(rig.transmissions().back().path.lines, 8);
            device.writeSetting("lines_tx", "20m:0x48");
            EXPECT_TRUE(eventually([&] { return rig.transmissions().back().path.lines == 0x48; }));
        }
        EXPECT_TRUE(rig.reaches("outputs", 2));
        device.writeSetting("lines_rx", "41m:1");
        EXPECT_EQ(device.readSetting("lines_rx"), "80m:1 40M:0x02");
        device.writeSetting("lines_rx", "");
        device.writeGPIO("MAIN", 4);
        EXPECT_TRUE(rig.reaches("outputs", 4));
    }
    EXPECT_EQ(logged("lines_rx=41m:1 is not valid"), 4);
    EXPECT_EQ(logged("filter=manual for lines_rx"), 1);
}

TEST(Queues, EachHoldsItsLead) {
    for (const auto& [model, arguments, lead] : {std::tuple("saturn", "", 60ms),
                                                 {"saturn", "tx_lead_ms=90", 90ms},
                                                 {"hpsdr2/orion2", "", 17ms},
                                                 {"hpsdr2/orion2", "tx_lead_ms=90", 19ms},
                                                 {"hpsdr1/hermes", "", 40ms},
                                                 {"hermeslite2", "", 40ms},
                                                 {"hermeslite2", "tx_lead_ms=70", 70ms}}) {
        Rig rig(model);
        rig.open(arguments).setFrequency(tx, 0, 7.1e6);
        Writer writer(*rig);
        const auto error = [&, wanted = lead] {
            writer.send(tone(static_cast<std::size_t>(writer.rate() / 10), writer.rate(), 0));
            return std::chrono::abs(rig.transmissions().back().mostQueued - wanted - 3ms);
        };
        EXPECT_LE(bestOf(10, 5ms, error), 5ms) << model << " " << arguments;
    }
    EXPECT_EQ(logged("tx_lead_ms=19 at most"), 1);
}

TEST(Queues, AHermesLite2FillsItsQueueForEveryBurstAndItsUnderrunsAreReported) {
    Rig rig("hermeslite2");
    rig.open("ptt_hang_ms=25").setFrequency(tx, 0, 7.1e6);
    Writer writer(*rig);
    EXPECT_EQ(rig.fact("tx.hang"), 25);
    EXPECT_EQ(rig.fact("tx.latency"), 40);
    const Samples samples = tone(4800, 48000, 0);
    // A stall can deepen the radio's queue, and so spoil an attempt.
    const auto shallowStarts = [&] {
        const double before = rig.fact("shallow_starts");
        writer.send(samples);
        writer.write(samples, SOAPY_SDR_END_BURST);
        EXPECT_TRUE(rig.comesOnAir());
        rig->setFrequency(tx, 0, rig->getFrequency(tx, 0) == 7.1e6 ? 14.1e6 : 7.1e6);
        writer.endsUnbroken();
        return Duration(std::llround(rig.fact("shallow_starts") - before));
    };
    EXPECT_EQ(bestOf(5, 0s, shallowStarts), 0s);

    const Carrier carrier(writer);
    ASSERT_TRUE(rig.comesOnAir());
    rig.radio.with([](World& world) { world.keyedPacketsToLose = 20; });
    const auto sentSoFar = [&] { return rig.transmissions().back().samples.size(); };
    const std::size_t before = sentSoFar();
    EXPECT_EQ(writer.nextEvent().code, SOAPY_SDR_UNDERFLOW);
    EXPECT_LT(sentSoFar(), before + 48000 * 2) << "it was this one, and not a later stall";
}

}  // namespace
}  // namespace shortwave::test
