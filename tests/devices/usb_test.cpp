// What the USB radios have beyond the contract, all through the real libusb.

#include <fmt/format.h>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"
#include "tools/sim/bitstream.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Usb, row.onUsb());

TEST_P(Usb, BytesMissingFromTheStreamAreOneReportedGap) {
    rig.setCounting();
    Reader reader(open());
    CountAudit audit = reader.audit();
    reader.feed(audit, 50ms);
    for (const std::uint64_t bytes : {62, 1}) {
        const std::size_t before = audit.gaps.size();
        rig.radio.inject({Fault::Kind::Drop, bytes});
        reader.feedPastGap(audit, before + 1);
        EXPECT_EQ(audit.gaps.size(), before + 1);
    }
    EXPECT_GT(rig.sensor("lost_samples"), 0);
}

TEST_P(Usb, ARadioLeftStreamingByAKilledProgramWorks) {
    rig.setCounting();
    {
        const Scratch scratch;
        const Background victim(fmt::format("shortwave-tester stream {} 2>{}", rig.arguments(), scratch.path("log")));
        ASSERT_TRUE(scratch.comesToHold("log", "streaming"));
    }
    Reader reader(open());
    CountAudit audit = reader.audit();
    reader.feed(audit, 100ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
}

TEST_P(Usb, UnpluggingWhileOpeningIsAnError) {
    for (const unsigned transfers : {1, 3, 6}) {
        rig.radio.setPower(false);
        rig.radio.with([&](World& world) {
            world.cableIn = true;
            world.record["transfers"] = 0;
            world.config.quirks.unplugAfterTransfers = transfers;
        });
        rig.radio.setPower(true);
        ASSERT_TRUE(rig.reaches("powered", 1));
        EXPECT_THAT(failureOf([&] { open(); }), HasSubstr("shortwave: ")) << transfers;
    }
}

TEST(UsbAccess, DeniedAccessNamesTheRuleAndAKernelDriverIsPutBack) {
    SKIP_UNLESS_ISOLATED();
    EXPECT_THAT(failureOf([] { Rig("sdr14", {.accessDenied = true}).open(); }),
                HasSubstr("udev rule 60-shortwave.rules"));
    Rig rig("sdriq", {.kernelDriverBound = true});
    EXPECT_EQ(findDevices("").size(), 1);
    EXPECT_EQ(rig.fact("usb.touches"), 0) << "a search disturbs nothing";
    rig.open();
    EXPECT_EQ(rig.fact("usb.driver_bound"), 0);
    rig.close();
    EXPECT_EQ(rig.fact("usb.driver_bound"), 1);
}

TEST(UsbAccess, ASerialCableIsLeftAloneAndNoUsbIsNoError) {
    SKIP_UNLESS_ISOLATED();
    EXPECT_THAT(findDevices("serial=none"), testing::IsEmpty());
    Rig cable("ftdicable", {.kernelDriverBound = true});
    EXPECT_THAT(findDevices(""), testing::IsEmpty());
    EXPECT_NE(failureOf([&] { cable.open("model=sdriq"); }), "");
    EXPECT_EQ(cable.fact("usb.touches"), 0);
    EXPECT_EQ(warningsAndErrors(), 0);
}

TEST(Sdr14, EveryRateLoadsToTheSameLevelAndCapturesGoFaster) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("sdr14");
    rig.setAir({{7.103e6, -30, "DIRECT"}});
    rig.open().setAntenna(rx, 0, "DIRECT");
    EXPECT_NEAR(rig->listSampleRates(rx, 0).back(), 196078, 1);
    rig->writeSetting("capture", "blocks");
    rig->writeSetting("capture_blocks", "1");
    EXPECT_NEAR(rig->listSampleRates(rx, 0).back(), 1282051, 1);
    for (const double rate : rig->listSampleRates(rx, 0)) {
        rig->setSampleRate(rx, 0, rate);
        Reader reader(*rig);
        EXPECT_NEAR(levelAt(reader.burst().channels[0], rate, 3000), -30, 0.1) << rate;
        EXPECT_EQ(rig.fact("rate"), rate);
    }
}

TEST(Sdr14, ItsWatchdogIsFedWhileNobodyReads) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("sdr14");
    Reader reader(rig.open());
    ASSERT_TRUE(eventually([&] { return rig.sensor("lost_samples") > reader.rate() * 1.5; }));
    EXPECT_EQ(rig.fact("watchdog_expiries"), 0);
    EXPECT_EQ(rig.fact("starts"), 1);
}

TEST(Sdr14, RefusedItemsFallBackOnTheRegisters) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("sdriq", {.refusedItems = {0x00B8, 0x0040}});
    Reader reader(rig.open());
    EXPECT_TRUE(reader.hears(7.11e6, -40));
    rig->setGain(rx, 0, "IF", 18);
    EXPECT_TRUE(reader.hears(7.11e6, -28));
}

TEST(Ozy, ItsFilesAreLoadedOnceAndBadOnesNamedBeforeAnythingIsSent) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("ozy");
    Scratch scratch;
    const auto failure = [&](const std::string& more) { return failureOf([&] { rig.open(more); }); };
    EXPECT_THAT(failure("firmware=/no/such.hex"),
                HasSubstr("needs ozyfw-sdr1k.hex, which is not at /no/such.hex. It comes with piHPSDR"));
    EXPECT_THAT(failure("firmware=" + scratch.write("bad.hex", ":0300000002000BF0\n:02000B0080FE00\n:00000001FF\n")),
                HasSubstr("bad.hex: line 2 has a bad checksum"));
    std::filesystem::resize_file(scratch.write("huge.hex", ""), std::uintmax_t{1} << 32U);
    EXPECT_THAT(failure("firmware=" + scratch.path("huge.hex")), HasSubstr("too large"));
    EXPECT_THAT(failure("fpga=" + scratch.write("empty.rbf", "")), HasSubstr("it is empty"));
    const std::string image = sim::dummyCycloneIIImage(308);
    const auto imageFailure = [&](const std::string& name, const std::string& content) {
        return failure("fpga=" + scratch.write(name, content));
    };
    EXPECT_THAT(imageFailure("short.rbf", image.substr(0, 307)), HasSubstr("short.rbf: it is cut short"));
    EXPECT_THAT(imageFailure("page.rbf", "<!DOCTYPE html><html>"), HasSubstr("a web page"));
    EXPECT_THAT(imageFailure("other.rbf", sim::dummyImage(sim::Fpga::Ep3c25, 20000)), HasSubstr("is for an EP3C25"));
    EXPECT_THAT(imageFailure("Penelope_v1.8.rbf", image), HasSubstr("name says Penelope"));
    EXPECT_THAT(failure("firmware=" + scratch.write("page.hex", "<html>")), HasSubstr("a web page"));
    EXPECT_THAT(failure("firmware=" + scratch.write("far.hex", ":0300000002000BF0\n:01E600000019\n:00000001FF\n")),
                HasSubstr("0xe600, where the Ozy has no memory"));
    EXPECT_THAT(failure("firmware=" + scratch.write("part.hex", ":02000B0080FE75\n:00000001FF\n")),
                HasSubstr("nothing at address 0"));
    const Outcome missing =
        run(fmt::format("XDG_DATA_HOME={} XDG_DATA_DIRS=/nowhere shortwave-util spectrum 2>&1", scratch.path("none")));
    EXPECT_THAT(missing.output, HasSubstr("needs Ozy_Janus.rbf, which is not in " + scratch.path("none/shortwave") +
                                          " or /nowhere/shortwave"));
    EXPECT_EQ(rig.fact("program_bytes"), 0);

    Reader{rig.open("fpga=" + scratch.write("own.rbf", image))}.next();
    EXPECT_EQ(rig.radio.with([](World& world) { return std::string(asText(world.flash.content)); }), image);
    EXPECT_EQ(rig->getHardwareInfo()["mercury"], "3.4");
    rig.close();
    Reader{rig.open()}.next();
    EXPECT_EQ(rig.fact("program_bytes"), 5);
}

}  // namespace
}  // namespace shortwave::test
