// What may key a radio and what must unkey it, on every model that can transmit.

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Safety, row.transmits);

TEST_P(Safety, NothingButWrittenSamplesOnASetFrequencyKeys) {
    SoapySDR::Device& device = open("ptt=true,mox=1,pa=true,keyer=straight,drive_limit=20");
    rig.work([](sim::Panel& panel) { panel.usesBandVolts = true; });
    Reader reader(device);
    Writer writer(device);
    const Samples samples = tone(500, writer.rate(), 1000);
    writer.send(samples);
    for (const double hertz : {435e6, 0.0, 7.1, 99999.0, double{NAN}}) {
        device.setFrequency(tx, 0, hertz);
        writer.send(samples);
    }
    EXPECT_EQ(logged("not transmitting"), 1);
    EXPECT_EQ(logged("under 100 kHz"), device.getFrequencyRange(tx, 0).front().minimum() < 100e3 ? 1 : 0);
    EXPECT_EQ(rig.fact("keyer"), 0) << "not even the owner's key, without a frequency";
    EXPECT_EQ(rig.fact("tx.drive"), 0);

    device.setFrequency(tx, 0, 7.1e6);
    for (const SoapySDR::ArgInfo& info : device.getSettingInfo()) {
        for (const std::string& value :
             info.type == SoapySDR::ArgInfo::BOOL ? std::vector<std::string>{"true"} : info.options)
            device.writeSetting(info.key, value);
        device.writeSetting(info.key, info.value);
    }
    device.writeSetting("ptt", "true");
    writer.stop();
    writer.start();
    reader.level(7.1e6);
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
    EXPECT_EQ(rig.fact("permanent_writes"), 0);
}

TEST_P(Safety, ItUnkeysWhenTheWriterStopsAndOnDeactivationClosingAndDestruction) {
    open().setFrequency(tx, 0, 7.1e6);
    // The radio goes on running, so that stopping it cannot be what unkeys it.
    SoapySDR::Stream* const reception = rig->setupStream(rx, "CF32");
    ASSERT_EQ(rig->activateStream(reception), 0);
    {
        Writer writer(*rig);
        Carrier first(writer);
        ASSERT_TRUE(rig.comesOnAir());
        first.stop();
        EXPECT_TRUE(rig.reaches("keyed", 0));
        const Samples sent = rig.transmissions().back().samples;
        EXPECT_LT(sent.size() - trimmed(sent).size(), 0.4 * writer.rate() + 3000) << "the silence before it unkeyed";

        const Carrier second(writer);
        ASSERT_TRUE(rig.comesOnAir());
        writer.stop();
        EXPECT_TRUE(rig.reaches("keyed", 0));
        writer.start();
        ASSERT_TRUE(rig.comesOnAir());
        rig->closeStream(writer.handle);
        EXPECT_TRUE(rig.reaches("keyed", 0));
    }
    SoapySDR::Stream* const stream = rig->setupStream(tx, "CF32");
    ASSERT_EQ(rig->activateStream(stream), 0);
    const Samples samples(static_cast<std::size_t>(rig->getSampleRate(tx, 0) * 0.3), Sample{0.5F, 0});
    const void* const buffer = samples.data();
    int flags = 0;
    const std::size_t before = rig.transmissions().size();
    ASSERT_GT(rig->writeStream(stream, &buffer, samples.size(), flags, 0, 1000000), 0);
    rig.radio.with([](World& world) { world.unkeysToLose = 3; });
    rig.close();
    EXPECT_GT(rig.transmissions().size(), before);
    EXPECT_EQ(rig.fact("keyed"), 0) << "even though the first three unkey packets were lost";
    EXPECT_EQ(rig.fact("tx.drive"), 0);
}

TEST_P(Safety, ItUnkeysOnExitWithTheDeviceStillOpen) {
    EXPECT_EQ(run("shortwave-tester exit " + rig.arguments() + "," + row.arguments).status, 0);
    EXPECT_THAT(rig.transmissions(), Not(testing::IsEmpty()));
    EXPECT_EQ(rig.fact("keyed"), 0);
    EXPECT_EQ(rig.fact("running"), 0);
}

TEST_P(Safety, TheTimeLimitLatchesUntilTheBurstIsEnded) {
    open("tx_timeout_s=0.3").setFrequency(tx, 0, 7.1e6);
    Writer writer(*rig);
    {
        const Carrier stuck(writer);
        EXPECT_EQ(writer.nextBesideUnderflow().code, SOAPY_SDR_STREAM_ERROR);
        EXPECT_TRUE(eventually([&] { return stuck.refused.load(); }));
        EXPECT_TRUE(rig.reaches("keyed", 0));
        const std::size_t keyings = rig.transmissions().size();
        for (int i = 0; i < 20; ++i) EXPECT_EQ(writer.write(tone(100, writer.rate(), 0)), SOAPY_SDR_STREAM_ERROR);
        EXPECT_EQ(rig.transmissions().size(), keyings);
    }
    EXPECT_LT(trimmed(rig.transmissions().back().samples).size(), 0.35 * writer.rate());
    EXPECT_EQ(logged("tx_timeout_s=0.3"), 1);
    EXPECT_EQ(rig->readSensor("tx_fault"), "timeout");
    // A freeze of the machine would use the limit up.
    rig->writeSetting("tx_timeout_s", "0");
    writer.write(tone(1, writer.rate(), 0), SOAPY_SDR_END_BURST);
    rig.radio.with([](World& world) { world.unkeysToLose = 2; });
    writer.send(tone(500, writer.rate(), 0));
    EXPECT_TRUE(rig.reaches("keyed", 0)) << "even though the first two unkey packets were lost";
    EXPECT_EQ(trimmed(rig.transmissions().back().samples).size(), 500);
}

TEST_P(Safety, AnOutageLatchesAndRecoveryDoesNotKey) {
    SKIP_UNLESS_ISOLATED();
    open().setFrequency(tx, 0, 7.1e6);
    Writer writer(*rig);
    const Carrier stuck(writer);
    ASSERT_TRUE(rig.comesOnAir());
    rig.setCable(false);
    ASSERT_TRUE(eventually([&] { return rig.sensor("connected") == 0 && stuck.refused; }));
    EXPECT_THAT(rig->readSensor("tx_fault"), testing::AnyOf("outage", "stall"));
    const std::size_t keyings = rig.transmissions().size();
    rig.setCable(true);
    ASSERT_TRUE(eventually([&] { return rig.sensor("connected") == 1; }));
    EXPECT_TRUE(rig.reaches("keyed", 0));
    for (int i = 0; i < 20; ++i) EXPECT_EQ(writer.write(tone(100, writer.rate(), 0)), SOAPY_SDR_STREAM_ERROR);
    EXPECT_EQ(rig.transmissions().size(), keyings);
}

TEST(SafetyAfterAnOutage, ARadioLeftKeyedIsUnkeyedEvenIfItsStreamOrItsDeviceHasClosedMeanwhile) {
    SKIP_UNLESS_ISOLATED();
    for (const auto& [model, closes] : {std::pair("hpsdr1/hermes", false),
                                        {"hpsdr1/hermes", true},
                                        {"redpitaya", false},
                                        {"redpitaya", true},
                                        {"hpsdr2/orion2", false},
                                        {"hpsdr2/orion2", true},
                                        {"tangerine", true}}) {
        Rig rig(model);
        rig.open().setFrequency(tx, 0, 7.1e6);
        {
            Writer writer(*rig);
            const Carrier carrier(writer);
            ASSERT_TRUE(rig.comesOnAir());
            rig.setCable(false);
            ASSERT_TRUE(eventually([&] { return rig.sensor("connected") == 0; }));
        }
        EXPECT_EQ(rig.fact("keyed"), 1);
        rig.setCable(true);
        if (closes) rig.close();
        EXPECT_TRUE(rig.reaches("keyed", 0)) << model;
    }
}

}  // namespace
}  // namespace shortwave::test
