// Setters, getters, settings and sensors, on every model.

#include <algorithm>
#include <future>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Controls, true);

TEST_P(Controls, ClampWarnOnceAndReadBackTheTruth) {
    SoapySDR::Device& device = open();
    EXPECT_THAT(device.listFrequencies(rx, 0), ElementsAre("RF"));
    const auto ranges = device.getFrequencyRange(rx, 0);
    ASSERT_EQ(ranges.size(), 1);
    for (const double hertz : {435e6, 1e12, 1e12}) device.setFrequency(rx, 0, hertz);
    EXPECT_EQ(device.getFrequency(rx, 0), ranges[0].maximum());
    EXPECT_EQ(logged("out of range"), 1);
    device.setFrequency(rx, 0, "RF", 0);
    EXPECT_EQ(device.getFrequency(rx, 0, "RF"), ranges[0].minimum());
    const double odd = std::min(7100000.01, ranges[0].maximum());
    device.setFrequency(rx, 0, odd);
    EXPECT_EQ(device.getFrequency(rx, 0), odd) << "the request, and not the oscillator's rounding";

    for (const char* antenna : {"", "NONE", "RX"}) device.setAntenna(rx, 0, antenna);
    for (const double bandwidth : {0.0, 1e6}) device.setBandwidth(rx, 0, bandwidth);
    device.setGainMode(rx, 0, true);
    device.setDCOffsetMode(rx, 0, true);
    device.setFrequency(rx, 0, NAN);
    device.setSampleRate(rx, 0, NAN);
    device.setGain(rx, 0, NAN);
    device.setGain(rx, 0, "VGA", 3);
    device.setFrequency(rx, 99, 1e6);
    device.writeSetting("offset_tune", "true");
    EXPECT_EQ(device.getAntenna(rx, 0), "ANT1");
    EXPECT_EQ(device.getFrequency(rx, 0), odd);
    EXPECT_NEAR(device.getBandwidth(rx, 0), 0.8 * device.getSampleRate(rx, 0), 1);
    if (row.transmits) return;
    EXPECT_THAT(device.listAntennas(tx, 0), testing::IsEmpty());
    EXPECT_THAT(device.listGains(tx, 0), testing::IsEmpty());
    EXPECT_THAT(device.listSampleRates(tx, 0), testing::IsEmpty());
    EXPECT_THAT(device.getFrequencyRange(tx, 0), testing::IsEmpty());
    EXPECT_EQ(device.getFrequency(tx, 0), 0);
}

TEST_P(Controls, RatesAreAscendingPointsAndARoundedRequestMeansOne) {
    SoapySDR::Device& device = open();
    const auto rates = device.listSampleRates(rx, 0);
    const auto ranges = device.getSampleRateRange(rx, 0);
    ASSERT_THAT(rates, Not(testing::IsEmpty()));
    ASSERT_EQ(ranges.size(), rates.size());
    EXPECT_TRUE(std::is_sorted(rates.begin(), rates.end()));
    for (std::size_t i = 0; i < rates.size(); ++i) {
        EXPECT_EQ(ranges[i].minimum(), rates[i]);
        EXPECT_EQ(ranges[i].maximum(), rates[i]);
        device.setSampleRate(rx, 0, std::floor(rates[i]) + 0.9);
        EXPECT_EQ(device.getSampleRate(rx, 0), rates[i]);
    }
}

TEST_P(Controls, GainsAreTrueDecibelsAndReachTheSignal) {
    SoapySDR::Device& device = open();
    ASSERT_THAT(device.listGains(rx, 0), Not(testing::IsEmpty()));
    const double hertz = device.getFrequency(rx, 0) + 7000;
    const SoapySDR::Range overall = device.getGainRange(rx, 0);
    const double dbfs = -3 - overall.maximum();
    rig.setAir({{hertz, dbfs}});
    Reader reader(device);
    for (const double gain : {overall.maximum(), std::max(overall.minimum(), -20.0), 0.0}) {
        device.setGain(rx, 0, gain);
        EXPECT_NEAR(device.getGain(rx, 0), gain, 1);
        EXPECT_TRUE(reader.hears(hertz, expectedLevel(dbfs))) << gain;
    }
    for (const std::string& name : device.listGains(rx, 0)) {
        const SoapySDR::Range range = device.getGainRange(rx, 0, name);
        EXPECT_EQ(range.minimum(), std::floor(range.minimum()));
        EXPECT_EQ(range.maximum(), std::floor(range.maximum()));
        const double before = device.getGain(rx, 0, name);
        device.setGain(rx, 0, name, -1000);
        EXPECT_EQ(device.getGain(rx, 0, name), range.minimum());
        EXPECT_TRUE(reader.hears(hertz, expectedLevel(dbfs))) << name;
        device.setGain(rx, 0, name, before);
    }
}

TEST_P(Controls, EverySettingHoldsItsCurrentValueAndTakesItBack) {
    rig.setCounting();
    SoapySDR::Device& device = open("ppm=2.5,latency_ms=2");
    Reader reader(device);
    CountAudit audit = reader.audit();
    reader.feed(audit, 20ms);
    for (const auto& list : {device.getSettingInfo(), device.getStreamArgsInfo(rx, 0)}) {
        for (const SoapySDR::ArgInfo& info : list) {
            EXPECT_THAT(info.key, testing::MatchesRegex("[a-z][a-z0-9_]*"));
            EXPECT_EQ(info.value, device.readSetting(info.key));
            EXPECT_NE(info.description, "");
            EXPECT_THAT(info.optionNames.size(), testing::AnyOf(0, info.options.size()));
            EXPECT_TRUE(info.type != SoapySDR::ArgInfo::BOOL || info.value == "true" || info.value == "false");
            device.writeSetting(info.key, info.value);
            device.writeSetting(rx, 0, info.key, info.value);
        }
    }
    EXPECT_EQ(device.readSetting("ppm"), "2.5");
    EXPECT_EQ(device.readSetting("latency_ms"), "2");
    EXPECT_EQ(device.getFrequencyCorrection(rx, 0), 2.5);
    reader.feed(audit, 150ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    EXPECT_EQ(warningsAndErrors(), 0);
}

TEST_P(Controls, PpmCorrectsAFastClockAndMirrorMirrors) {
    if (row.is("hpsdr1/janus")) GTEST_SKIP() << "it cannot be tuned";
    rig.radio.with([](World& world) { world.config.clockPpm = 100; });
    rig.setAir({{20.005e6, -50}});
    open().setFrequencyCorrection(rx, 0, 100);
    rig->setFrequency(rx, 0, 20e6);
    Reader reader(*rig);
    EXPECT_NEAR(reader.level(20.005e6), expectedLevel(-50), 0.5);
    EXPECT_EQ(rig->getFrequency(rx, 0), 20e6);
    rig->writeSetting("mirror", "true");
    EXPECT_TRUE(reader.hears(19.995e6, expectedLevel(-50)));
}

TEST_P(Controls, SensorsShowWhatTheRadioMeasuresAndHoldAnOverloadUntilRead) {
    const auto sensors = open().listSensors();
    const auto has = [&](const char* name) { return std::find(sensors.begin(), sensors.end(), name) != sensors.end(); };
    EXPECT_EQ(rig->readSensor("supply_voltage"), "");
    Reader reader(*rig);
    for (const auto& [name, value] : std::map<const char*, double>{
             {"supply_voltage", 13.8}, {"temperature", 35}, {"pa_current", 1.5}, {"pll_locked", 1}}) {
        if (!has(name)) continue;
        EXPECT_TRUE(eventually([&, name = name, value = value] { return std::abs(rig.sensor(name) - value) < 0.1; }))
            << name << " " << rig.sensor(name);
    }
    if (!has("overload")) return;
    EXPECT_NE(rig->readSensor("overload"), "true");
    rig.setAir({{7.1e6, 10}});
    ASSERT_TRUE(eventually([&] { return rig.sensor("overload") == 1; }));
    reader.collect(static_cast<std::size_t>(reader.rate() * 0.3));
    std::this_thread::sleep_for(400ms);
    rig.setAir({});
    reader.stop();
    EXPECT_EQ(rig->readSensor("overload"), "true");
    EXPECT_TRUE(eventually([&] { return rig.sensor("overload") == 0; }));
}

}  // namespace
}  // namespace shortwave::test
