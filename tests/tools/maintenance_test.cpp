// shortwave-util set-ip, calibrate and flash.

#include <fmt/core.h>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

Outcome maintain(Rig& rig, const std::string& command, const std::string& answer = "") {
    return run(fmt::format("echo {} | shortwave-util {} {} 2>&1", answer, command, rig.arguments()));
}

void expectRefusal(Rig& rig, const std::string& command, const std::string& message) {
    const Outcome outcome = maintain(rig, command);
    EXPECT_EQ(outcome.status, 1) << command;
    EXPECT_THAT(outcome.output, HasSubstr(message));
    EXPECT_EQ(rig.fact("permanent_writes") + rig.fact("erases"), 0) << command;
}

std::string imageFor(const Row& row) {
    std::string image(row.is("rfspace") ? 0 : 32, '\xFF');
    for (std::minstd_rand random; image.size() < 20001;) image += static_cast<char>(random());
    return image;
}

ROW_SUITE(SetIp,
          row.is("hpsdr1/angelia") || row.is("hpsdr2/orion2") || row.is("rfspace/netsdr") || row.is("rfspace/cloudiq"));

TEST_P(SetIp, AsksFirstAndFindsTheRadioAtItsNewAddress) {
    SKIP_UNLESS_ISOLATED();
    expectRefusal(rig, "set-ip --to 127.0.0.9", "nothing was changed");
    expectRefusal(rig, "set-ip --yes --to 127.0.0", "not an IPv4 address");
    expectRefusal(rig, "set-ip --yes --to 224.0.0.5", "could not be reached");
    const Outcome outcome = maintain(rig, "set-ip --to 127.0.0.9", "y");
    EXPECT_EQ(outcome.status, 0);
    for (const char* text :
         {"at 127.0.0.1\nChange: store the address 127.0.0.9", "emulators only", "answers at 127.0.0.9"})
        EXPECT_THAT(outcome.output, HasSubstr(text));
    EXPECT_EQ(maintain(rig, "set-ip --to DHCP --yes").status, 0);
    EXPECT_EQ(rig.fact("stored.address"), 0);
}

ROW_SUITE(Flash, row.is("hpsdr1/hermeslite2") || row.is("hpsdr1/angelia") || row.is("hpsdr2/orion2") ||
                     row.is("rfspace/netsdr"));

TEST_P(Flash, WritesTheFileEvenIfAnAcknowledgementIsLost) {
    Scratch scratch;
    std::string image = imageFor(row);
    const std::string command = "flash --yes --file " + scratch.write("image", image);
    image.resize(79 * std::size_t{256}, '\xFF');
    const auto flashed = [&] {
        return rig.radio.with([](World& world) { return std::string(asText(world.flash.content)); });
    };

    rig.radio.with([](World& world) { world.flash.garbleAnswer = 40; });
    const Outcome failed = maintain(rig, command);
    EXPECT_EQ(failed.status, 1);
    EXPECT_THAT(failed.output, testing::AllOf(HasSubstr("is wrong"), HasSubstr("run this command again")));
    EXPECT_NE(flashed(), image);

    rig.radio.with([](World& world) { world.flash = {.loseAnswer = 7}; });
    const Outcome outcome = maintain(rig, command);
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_THAT(outcome.output, testing::AllOf(HasSubstr("Written  50%"), HasSubstr("Written 100%")));
    EXPECT_EQ(flashed(), image);
    EXPECT_TRUE(Reader(open()).hears(7.11e6, expectedLevel(-40)));
}

TEST_P(Flash, RefusesAWrongFileOrARunningRadioBeforeErasing) {
    Scratch scratch;
    const std::string good = scratch.write("good", imageFor(row));
    std::filesystem::resize_file(scratch.write("huge", imageFor(row)), 50'000'000);
    expectRefusal(rig, "flash --yes --file " + scratch.write("empty", ""), "it is empty");
    expectRefusal(rig, "flash --yes --file " + scratch.path("huge"), "too large");
    expectRefusal(rig, "flash --yes --file " + scratch.path("absent"), "No such file");
    expectRefusal(rig, "flash --yes --file " + scratch.write("page", "<html>" + std::string(30000, 'x')), "is not a");
    expectRefusal(rig, "flash --yes --file " + scratch.write("zip", "PK" + imageFor(row)), "unpack it");
    expectRefusal(rig, "flash --file " + good, "nothing was changed");
    const Reader running(open());
    expectRefusal(rig, "flash --yes --file " + good, "is running");
}

TEST(Maintenance, AModelThatCannotIsRefused) {
    Scratch scratch;
    const std::string flash = "flash --yes --file " + scratch.write("image", "x");
    const std::string setIp = "set-ip --yes --to 127.0.0.9";
    const std::vector<std::pair<std::string, std::string>> cases{{"hermeslite2", setIp},
                                                                 {"saturn", setIp},
                                                                 {"afedri", setIp},
                                                                 {"tangerine", setIp},
                                                                 {"saturn", flash},
                                                                 {"redpitaya", flash},
                                                                 {"hpsdr1/anan10e", flash},
                                                                 {"hpsdr2/anan10e", flash},
                                                                 {"cloudiq", flash},
                                                                 {"sdrip", "flash --yes --fpga-slot 1"},
                                                                 {"saturn", "calibrate --yes --clock 1"},
                                                                 {"cloudiq", "calibrate --yes --clock 1"}};
    for (const auto& [model, command] : cases) {
        Rig rig(model);
        expectRefusal(rig, command, " cannot ");
    }
}

TEST(Maintenance, CalibrationAndTheFpgaSlotAreStored) {
    for (const char* model : {"netsdr", "sdrip"}) {
        Rig rig(model);
        expectRefusal(rig, "calibrate --yes --clock 8000000", "more than 1000 ppm");
        EXPECT_THAT(maintain(rig, "calibrate --clock 80000123 --dc-offset -17", "yes").output,
                    HasSubstr("as 80000123 Hz (it is 80000000 Hz)"));
        EXPECT_EQ(rig.fact("stored.clock"), 80000123);
        EXPECT_EQ(rig.fact("stored.dc_offset"), -17);
    }
    Rig rig("netsdr", {.refusedItems = {0x00D0}});
    EXPECT_THAT(maintain(rig, "calibrate --yes --dc-offset 3").output,
                HasSubstr("refuses the DC offset. Run the command again"));
    EXPECT_EQ(maintain(rig, "flash --yes --fpga-slot 2").status, 0);
    EXPECT_EQ(rig.fact("stored.fpga_slot"), 2);
    SKIP_UNLESS_ISOLATED();
    Rig usb(sim::Config{.model = "sdr14", .unit = 2});
    EXPECT_EQ(maintain(usb, "calibrate --yes --clock 66666123").status, 0);
    EXPECT_EQ(usb.fact("stored.clock"), 66666123);
}

}  // namespace
}  // namespace shortwave::test
