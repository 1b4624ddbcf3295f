// set-ip, calibrate and flash write to the radio that was meant, or to none.

#include "tests/tools/maintenance/owner.hpp"

namespace shortwave::test {
namespace {

std::string flashHermes(Scratch& scratch) {
    return "flash --yes --file " + scratch.write("Hermes.rbf", dummyImage(Fpga::Ep3c40, imageBytes));
}

TEST(Choice, ArgumentsThatAreUnknownEmptyOrAtOddsAreRefused) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("netsdr");
    Scratch scratch;
    const std::vector<std::pair<std::string, std::string>> cases{{"adr=127.0.0.7", "'adr' is not"},
                                                                 {"force=true", "'force' is not"},
                                                                 {"addr=", "addr= is empty"},
                                                                 {"'serial= '", "serial= is empty"},
                                                                 {"''", "are empty"},
                                                                 {",", "are empty"},
                                                                 {"addr=127.0.0.1,7", "'7' is not"},
                                                                 {"addr=127.0.0.7,addr=127.0.0.1", "given twice"},
                                                                 {"ip=127.0.0.7,Addr=127.0.0.1", "given twice"},
                                                                 {"port=50001", "needs an address"},
                                                                 {"driver=rtlsdr", "driver=rtlsdr"}};
    for (const std::string& verb :
         {std::string("set-ip --yes --to 127.0.0.9"), std::string("calibrate --yes --dc-offset 1"),
          "flash --yes --unchecked-image --file " + scratch.write("image", noise(imageBytes))}) {
        for (const auto& [arguments, cause] : cases)
            expectEnd(maintain(fmt::format("{} {}", verb, arguments)), 1, {cause});
    }
    expectUntouched(rig);
}

TEST(Choice, OtherSpellingsNameTheirRadioAndNoOther) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("hpsdr1/hermes");
    Scratch scratch;
    const std::string flash = flashHermes(scratch) + " ";
    for (const char* other : {"ip=127.0.0.7", "address=127.0.0.7", "Addr=127.0.0.7", "HOST=127.0.0.1,port=1030",
                              "mac=00:1c:c0:a2:00:07", "serial=00:1c:c0:a2:00:01,addr=127.0.0.7"})
        expectEnd(maintain(flash + other), 1, {"nothing was changed"});
    expectEnd(maintain(flash + "model=angelia"), 1, {"model=angelia"});
    expectUntouched(rig);
    expectEnd(maintain("set-ip --to 127.0.0.9 IP=127.0.0.1,port=1024,Mac=001CC0A20001,model=hermes,driver=shortwave"),
              1, {"Go ahead?"});
    EXPECT_THAT(findDevices("Host=127.0.0.7"), testing::IsEmpty());
    EXPECT_THAT(findDevices("MAC=00-1c-c0-a2-00-01"), testing::SizeIs(1));
}

TEST(Choice, SeveralRadiosOrARunningOneAreRefused) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("hpsdr1/hermes");
    Scratch scratch;
    {
        Rig other(sim::Config{.model = "hpsdr2/hermes", .address = {0x7F000002}, .unit = 2});
        expectEnd(maintain(flashHermes(scratch)), 1, {"several radios"});
        expectUntouched(other);
    }
    const Reader running(rig.open());
    expectRefusal(rig, flashHermes(scratch), "is running");
}

TEST(Choice, TwinsAreRefusedHoweverTheyAreNamed) {
    SKIP_UNLESS_ISOLATED();
    Scratch scratch;
    const std::string setIp = "set-ip --yes --to 127.0.0.9";
    const std::vector<std::pair<std::string, std::string>> cases{{"hpsdr1/hermes", setIp},
                                                                 {"hpsdr2/hermes", setIp},
                                                                 {"netsdr", setIp},
                                                                 {"hpsdr1/hermes", flashHermes(scratch)},
                                                                 {"netsdr", "calibrate --yes --dc-offset 1"}};
    for (const auto& [model, command] : cases) {
        Rig one(sim::Config{.model = model, .address = {0x7F000002}});
        Rig two(sim::Config{.model = model, .address = {0x7F000003}});
        expectEnd(maintain(command), 1, {"127.0.0.2", "127.0.0.3"});
        expectEnd(maintain(one, command), 1, {"127.0.0.2", "127.0.0.3"});
        expectUntouched(one);
        expectUntouched(two);
    }
}

}  // namespace
}  // namespace shortwave::test
