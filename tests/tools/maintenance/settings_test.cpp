// shortwave-util set-ip and calibrate, and which models can do what.

#include "tests/tools/maintenance/owner.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(SetIp,
          row.is("hpsdr1/angelia") || row.is("hpsdr2/orion2") || row.is("rfspace/netsdr") || row.is("rfspace/cloudiq"));

TEST_P(SetIp, AsksFirstAndFindsTheRadioAtItsNewAddress) {
    SKIP_UNLESS_ISOLATED();
    restartBriskly(rig);
    expectRefusal(rig, "set-ip --to 127.0.0.9", "nothing was changed");
    expectRefusal(rig, "set-ip --yes --to 127.0.0", "not an IPv4 address");
    expectRefusal(rig, "set-ip --yes --to 224.0.0.5", "could not be reached");
    const Outcome outcome = maintain(rig, "set-ip --to 127.0.0.9", "y");
    EXPECT_EQ(outcome.status, 0);
    for (const char* text :
         {"at 127.0.0.1\nChange: store the address 127.0.0.9", "emulators only", "answers at 127.0.0.9"})
        EXPECT_THAT(outcome.output, HasSubstr(text));
    EXPECT_EQ(outcome.output.find("firmware is not published") != std::string::npos, row.is("rfspace"));
    EXPECT_EQ(maintain(rig, "set-ip --to DHCP --yes").status, 0);
    EXPECT_EQ(rig.fact("stored.address"), 0);
}

TEST(Maintenance, AnAddressThatWouldLoseTheRadioIsRefused) {
    SKIP_UNLESS_ISOLATED();
    Rig rig(sim::Config{.model = "netsdr", .address = {0x7F000002}});
    const Rig other(sim::Config{.model = "hpsdr1/hermes", .address = {0x7F000003}, .unit = 2});
    expectRefusal(rig, "set-ip --yes --to 127.0.0.1", "this computer's");
    expectRefusal(rig, "set-ip --yes --to 127.0.0.3", "another radio");
    expectRefusal(rig, "set-ip --yes --to 127.0.0.9 --netmask 0.0.0.0", "netmask");
    expectRefusal(rig, "set-ip --yes --to dhcp --netmask 255.0.255.0", "netmask");
    expectRefusal(rig, "set-ip --yes --to 127.0.0.9 --netmask 255.255.255.0 --gateway 127.0.1.1", "gateway");

    rig.radio.with([](World& world) { world.record["stored.other_data_address"] = 1; });
    EXPECT_EQ(maintain(rig, "set-ip --yes --to 127.0.0.9").status, 0);
    EXPECT_EQ(rig.fact("stored.other_data_address"), 1);
}

TEST(Maintenance, AnAddressThatWasNotStoredIsNoSuccess) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("hpsdr1/hermes");
    changeFlash(rig, [](sim::Flash& flash) { flash.mishaps.addressLost = true; });
    expectRefusal(rig, "set-ip --yes --to dhcp", "has not restarted");
}

TEST(Maintenance, ARadioOnAnotherSubnetIsGivenAnAddressButNotFlashed) {
    SKIP_UNLESS_ISOLATED();
    OtherHost host;
    host.link("10.1.0.1/24", "169.254.7.7/16");
    std::optional<Rig> rig;
    host.inside([&] {
        run("ip address add 10.1.0.9/24 dev $(ip -o link | grep -o 'far[0-9]*')");
        rig.emplace(sim::Config{.model = "hpsdr1/hermes", .address = *Address::parse("169.254.7.7")});
    });
    restartBriskly(*rig);
    Scratch scratch;
    expectEnd(maintain("flash --yes --file " + scratch.write("image", dummyImage(Fpga::Ep3c40, imageBytes))), 1,
              {"none of this computer's subnets"});
    expectEnd(maintain("set-ip --to 10.2.0.9"), 1, {"10.2.0.9 is on none of this computer's subnets"});
    expectUntouched(*rig);
    expectEnd(maintain("set-ip --yes --to 10.1.0.9"), 0, {"answers at 10.1.0.9"});
}

TEST(Maintenance, AModelThatCannotIsRefused) {
    Scratch scratch;
    const std::string flash = "flash --yes --file " + scratch.write("image", "x");
    const std::string setIp = "set-ip --yes --to 127.0.0.9";
    const std::vector<std::pair<std::string, std::string>> cases{{"radioberry", setIp},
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
        expectEnd(maintain("calibrate --yes --clock 66666123 model=sdr14," + rig.arguments()), 1, {"model=sdr14"});
        expectEnd(maintain(rig, "calibrate --clock 80000123 --dc-offset -17", "yes"), 0,
                  {"as 80000123 Hz (it is 80000000 Hz)", "firmware is not published"});
        EXPECT_EQ(rig.fact("stored.clock"), 80000123);
        EXPECT_EQ(rig.fact("stored.dc_offset"), -17);
    }
    {
        Rig rig("netsdr");
        maintain(rig, "calibrate --yes --dc-offset -17");
        expectEnd(maintain(rig, "calibrate --dc-offset 5"), 1, {"the DC offset as 5 (it is -17)"});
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

TEST(Maintenance, TheSecondConvertersOffsetAndAGreetingAreStored) {
    {
        Rig rig("netsdr");
        expectRefusal(rig, "calibrate --yes --dc-offset 9 --converter 2", "no X2 board");
        expectRefusal(rig, "calibrate --yes --greeting ELEVENSIGNS", "at most 10");
    }
    Rig rig("netsdr", {.secondConverter = true});
    expectEnd(maintain(rig, "calibrate --yes --dc-offset 9 --converter 2"), 0, {"Done"});
    EXPECT_EQ(rig.fact("stored.second_dc_offset"), 9);
    EXPECT_EQ(rig.fact("stored.dc_offset"), 0);
    expectEnd(maintain(rig, "calibrate --yes --greeting W1XYZ-2 --wpm 23 --pitch 600"), 0,
              {"'W1XYZ-2', at 23 wpm and 600 Hz"});
    std::string stored;
    for (int i = 0; i < 12; ++i) stored += static_cast<char>(rig.fact(fmt::format("stored.greeting{}", i)));
    EXPECT_EQ(stored, std::string("\x17\x06W1XYZ-2\0\0\0", 12));
}

TEST(Maintenance, AnUpdateCanBeAbandonedWhileTheOldFirmwareIsWhole) {
    Rig rig("netsdr", {.inBootLoader = true});
    expectEnd(maintain(rig, "flash --yes --abort"), 0, {"runs its firmware"});
    expectRefusal(rig, "flash --yes --abort", "is not being updated");
    Rig erased(sim::Config{.model = "netsdr", .address = {0x7F000002}, .unit = 2, .quirks = {.inBootLoader = true}});
    changeFlash(erased, [](sim::Flash& flash) { flash.erase(); });
    expectEnd(maintain(erased, "flash --yes --abort"), 1, {"needs its firmware"});
}

}  // namespace
}  // namespace shortwave::test
