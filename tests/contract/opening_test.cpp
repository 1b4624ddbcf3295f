// Finding and opening, on every model.

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Opening, true);

TEST_P(Opening, FindGivesTheSameWhateverIsAskedAndWhetherOrNotItStreams) {
    SKIP_UNLESS_ISOLATED();
    const SoapySDR::KwargsList found = findDevices("");
    ASSERT_EQ(found.size(), 1);
    SoapySDR::Kwargs radio = found[0];
    EXPECT_EQ(radio.size(), row.onUsb() ? 4 : 5);
    EXPECT_EQ(radio["driver"], "shortwave");
    EXPECT_TRUE(row.is(radio["protocol"] + "/"));
    EXPECT_EQ(radio["addr"], row.onUsb() ? "" : "127.0.0.1");
    EXPECT_THAT(radio["label"], testing::EndsWith(" " + radio["serial"]));
    for (const auto& [key, value] : radio) EXPECT_EQ(value.find_first_of(",\"'"), std::string::npos);
    EXPECT_EQ(findDevices(rig.arguments() + ",unknown=1"), found);

    rig.setCounting();
    Reader reader(open());
    CountAudit audit = reader.audit();
    reader.feed(audit, 50ms);
    EXPECT_EQ(findDevices(""), found);
    EXPECT_EQ(findDevices("label=" + radio["label"]), found);
    EXPECT_EQ(findDevices("serial=" + radio["serial"] + ",addr=127.0.0.99"), found);
    EXPECT_EQ(makeDevice("serial=" + radio["serial"]).get(), &*rig) << "a source and a sink must share the device";
    reader.feed(audit, 700ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty()) << "searching cost samples";
}

TEST_P(Opening, DescribesTheRadioAndChangesNothing) {
    testing::internal::CaptureStdout();
    SoapySDR::Device& device = open();
    EXPECT_EQ(device.getDriverKey(), "shortwave");
    EXPECT_EQ(device.getHardwareKey(), row.hardwareKey);
    EXPECT_NE(device.getHardwareInfo()["product"], "");
    EXPECT_NE(device.getHardwareInfo()["address"], "");
    EXPECT_EQ(device.getNumChannels(rx), row.receivers);
    EXPECT_EQ(device.getNumChannels(tx), row.transmits ? 1 : 0);
    EXPECT_TRUE(device.getFullDuplex(rx, 0));
    EXPECT_EQ(device.getFullDuplex(tx, 0), row.transmits);
    EXPECT_GT(device.getSampleRate(rx, 0), 0);
    EXPECT_TRUE(device.getFrequency(rx, 0) > 0 || row.is("hpsdr1/janus"));
    EXPECT_EQ(device.getAntenna(rx, 0), "ANT1");
    EXPECT_EQ(device.readSensor("connected"), "true");
    EXPECT_EQ(device.readSensor("lost_samples"), "0");
    for (const std::string& sensor : device.listSensors()) {
        EXPECT_EQ(device.getSensorInfo(sensor).key, sensor);
        EXPECT_NO_THROW(device.readSensor(sensor));
    }
    device.setFrequency(rx, 0, 0.2e6);
    device.setGain(rx, 0, -10);
    rig.close();
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
    EXPECT_EQ(rig.fact("commands"), 0);
    EXPECT_EQ(rig.fact("starts"), 0);
    EXPECT_EQ(rig.fact("permanent_writes"), 0);
}

TEST_P(Opening, NothingIsInheritedFromTheProgramBefore) {
    rig.leaveInUse();
    const double hertz = open().getFrequency(rx, 0) + 5000;
    rig.setAir({{hertz, -50, "ANT1"}});
    Reader reader(*rig);
    EXPECT_NEAR(levelAt(reader.collect(2048).channels[0], reader.rate(), 5000), expectedLevel(-50), 0.5);
    EXPECT_EQ(rig.fact("keyer"), 0);
    EXPECT_EQ(rig.fact("tx.drive"), 0);
    EXPECT_EQ(rig.fact("permanent_writes"), 0);
}

TEST(BadInput, AWrongValueNamesTheKeyTheValueAndWhatIsAllowed) {
    Rig rig("hermeslite2");
    const auto failure = [&](const std::string& more) { return failureOf([&] { rig.open(more); }); };
    EXPECT_THAT(failure("ppm=lots"), HasSubstr("ppm=lots is not valid: it must be a number from -1000 to 1000"));
    EXPECT_THAT(failure("mirror=maybe"), HasSubstr("mirror=maybe is not valid: it must be true or false"));
    EXPECT_THAT(failure("filter=2m"), HasSubstr("one of auto, bypass, 160m"));
    EXPECT_THAT(failure("gaps=none"), HasSubstr("one of overflow, zeros"));
    EXPECT_THAT(failure("model=ft817"), HasSubstr("model=ft817 is not valid"));
    EXPECT_THAT(failure("model=netsdr"), HasSubstr("not valid for this radio's protocol"));
    EXPECT_THAT(failure("model=ozy"), HasSubstr("not valid for a radio on the network"));
    EXPECT_THAT(failure("receivers=13"), HasSubstr("from 1 to 12"));
    EXPECT_THAT(failureOf([] { makeDevice("addr=127.0.0.1,protocol=smoke"); }),
                HasSubstr("one of hpsdr1, hpsdr2, rfspace, tangerine"));

    rig.open();
    const auto setUp = [&](const char* format, const Channels& channels, const char* arguments) {
        return failureOf([&] { Reader(*rig, channels, arguments, format); });
    };
    EXPECT_THAT(setUp("CF32", {0}, "latency_ms=-1"), HasSubstr("latency_ms=-1 is not valid"));
    EXPECT_THAT(setUp("CF64", {0}, ""), HasSubstr("CF32, CS16, CS8"));
    EXPECT_THAT(setUp("CF32", {4}, ""), HasSubstr("no receive channel 4"));
    EXPECT_THAT(setUp("CF32", {1, 1}, ""), HasSubstr("listed twice"));
    rig->writeSetting("ppm", "2");
    rig->writeSetting("ppm", "fast");
    EXPECT_EQ(rig->readSetting("ppm"), "2");
    EXPECT_EQ(logged("ppm=fast is not valid"), 1);
}

TEST(BadInput, AnAbsentRadioOrAnUnknownHostSaysWhatToTry) {
    EXPECT_THAT(failureOf([] { makeDevice("addr=127.0.0.77"); }), HasSubstr("no radio answers at 127.0.0.77; check"));
    EXPECT_THAT(failureOf([] { makeDevice("addr=192.168.1"); }), HasSubstr("unknown host"));
    EXPECT_THAT(failureOf([] { makeDevice("addr=127.0.0.1:99999"); }), HasSubstr("a port from 1 to 65535"));
    SKIP_UNLESS_ISOLATED();
    EXPECT_THAT(failureOf([] { makeDevice("addr=no-such-radio.invalid"); }), HasSubstr("unknown host"));
    EXPECT_THAT(failureOf([] { makeDevice(""); }), HasSubstr("no radio found"));
    EXPECT_THAT(failureOf([] { makeDevice("serial=nobody"); }), HasSubstr("shortwave-util list"));
}

TEST(BadInput, ValuesAreReadAsPeopleTypeThemAndANearMissWarns) {
    const Rig rig("hermeslite2");
    const SoapySDR::Kwargs arguments{{"driver", "shortwave"}, {"addr", "localhost"}, {"ppm", " +1,5 "},
                                     {"mirror", "YES"},       {"resample", "Off"},   {"filter", "Bypass"},
                                     {"mirorr", "1"},         {"remote", "tcp://x"}, {"bits", "nonsense"}};
    const DeviceOwner device(SoapySDR::Device::make(arguments),
                             [](SoapySDR::Device* open) { SoapySDR::Device::unmake(open); });
    EXPECT_EQ(device->readSetting("ppm"), "1.5");
    EXPECT_EQ(device->readSetting("mirror"), "true");
    EXPECT_EQ(device->readSetting("resample"), "false");
    EXPECT_EQ(device->readSetting("filter"), "bypass");
    EXPECT_EQ(logged("did you mean 'mirror'"), 1);
    EXPECT_EQ(warningsAndErrors(), 1);
}

}  // namespace
}  // namespace shortwave::test
