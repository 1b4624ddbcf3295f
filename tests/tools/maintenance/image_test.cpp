// shortwave-util flash: which files it takes for which board.

#include "tests/tools/maintenance/owner.hpp"

namespace shortwave::test {
namespace {

std::string withBitFlipped(std::string image, std::size_t position) {
    image[position] ^= 1;
    return image;
}

std::string cycloneVImage() {
    return std::string(128, '\xFF') + "\xAF\xA6\xA6\xA6" + noise(imageBytes) + std::string(400, '\xFF');
}

TEST(Image, WhatIsNoImageOrIsDamagedIsRefusedWhateverTheFlags) {
    Rig rig("hermeslite2");
    Scratch scratch;
    const std::string good = dummyImage(Fpga::Ep4ce22, imageBytes);
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "it is empty"},
        {"\n\n<!DOCTYPE html>\n<html>" + std::string(30000, 'x'), "a web page"},
        {"PK\x03\x04" + good, "a zip archive; unpack it"},
        {"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 390000\n", "a Git LFS pointer"},
        {"404: Not Found", "a text file"},
        {noise(imageBytes), "not a raw FPGA image"},
        {std::string(imageBytes, '\xFF'), "it is blank"},
        {good.substr(0, imageBytes - 1), "cut short"},
        {good.substr(0, 50), "cut short"},
        {good + good, "longer than its header says"},
        {good.substr(0, 9000) + std::string(imageBytes - 9000, '\0'), "does not end as an image does"},
        {withBitFlipped(good, 40), "header is damaged"},
        {dummyImage(Fpga::Ep4ce22, 0x100001), "room for 1048576"},
        {dummyImage(Fpga::Ep3c40, imageBytes), "is for an EP3C40"},
        {dummyImage(Fpga{0x1234567}, imageBytes), "is for an unknown chip"},
        {sim::dummyCycloneIIImage(imageBytes), "is for a Cyclone II"},
        {cycloneVImage(), "is for a Cyclone V"}};
    const std::string flash = "flash --yes --unchecked-image --file ";
    for (const auto& [content, cause] : cases) expectRefusal(rig, flash + scratch.write("hl2b5up.rbf", content), cause);
    expectRefusal(rig, flash + scratch.path("absent"), "No such file");
    std::filesystem::resize_file(scratch.write("huge", good), 50'000'000);
    expectRefusal(rig, flash + scratch.path("huge"), "too large");
}

TEST(Image, EachBoardTakesItsOwnChipAndSize) {
    SKIP_UNLESS_ISOLATED();
    Scratch scratch;
    const std::vector<std::tuple<std::string, Fpga, std::size_t>> boards{{"metis", Fpga::Ep3c40, 1048576},
                                                                         {"hpsdr2/atlas", Fpga::Ep3c40, 1048576},
                                                                         {"hpsdr1/angelia", Fpga::Ep4ce115, 2162688},
                                                                         {"hpsdr2/angelia", Fpga::Ep4ce115, 2162688},
                                                                         {"hpsdr1/orion", Fpga::Ep4cgx150, 4194048},
                                                                         {"hpsdr2/orion2", Fpga::Ep4cgx150, 4194048}};
    for (const auto& [model, fpga, room] : boards) {
        Rig rig(model);
        const auto flash = [&](Fpga chip, std::size_t size) {
            return "flash --file " + scratch.write("image.rbf", dummyImage(chip, size));
        };
        expectRefusal(rig, flash(fpga, room), "Go ahead?");
        expectRefusal(rig, flash(fpga, room + 1) + " --yes", "too large");
        expectRefusal(rig, flash(Fpga::Ep3c25, imageBytes) + " --yes", "is for an EP3C25");
    }
}

TEST(Image, AnotherBoardsNameNeedsTheOwnerInPerson) {
    SKIP_UNLESS_ISOLATED();
    Scratch scratch;
    const std::vector<std::tuple<std::string, Fpga, std::string, std::string>> cases{
        {"hpsdr1/hermes", Fpga::Ep3c40, "Metis_v3.0.rbf", "name says Metis"},
        {"hpsdr1/orion", Fpga::Ep4cgx150, "Metis_Orion_MkII_v2.7.rbf", "name says Orion MkII"},
        {"hpsdr2/orion", Fpga::Ep4cgx150, "Bootloader.rbf", "name says boot loader"},
        {"hpsdr2/orion2", Fpga::Ep4ce115, "Orion_MKIII.rbf", "marking"},
        {"hermeslite2", Fpga::Ep4ce22, "hl2b3to4_main.rbf", "name says Hermes-Lite 2 build 3"}};
    for (const auto& [model, fpga, name, doubt] : cases) {
        Rig rig(model);
        const std::string flash = "flash --yes --file " + scratch.write(name, dummyImage(fpga, imageBytes));
        expectEnd(maintain(rig, flash), 1, {doubt, "--yes does not"});
        expectUntouched(rig);
    }

    Rig rig("hpsdr1/angelia");
    restartBriskly(rig);
    const std::string image = dummyImage(Fpga::Ep4ce115, imageBytes);
    const Outcome own = maintain(rig, "flash --file " + scratch.write("Metis_Angelia_v6.0.rbf", image));
    EXPECT_THAT(own.output, AllOf(HasSubstr("Go ahead?"), Not(HasSubstr("name"))));
    expectRefusal(rig, "flash --file " + scratch.write("new.rbf", image), "name does not say");
    expectEnd(maintain(rig, "flash --file " + scratch.write("Orion_MkIII.rbf", image), "y"), 0, {"name says", "Done"});
}

TEST(Image, AHeaderThatCannotBeReadNeedsAFlagOfItsOwn) {
    SKIP_UNLESS_ISOLATED();
    Scratch scratch;
    const std::string flash = "flash --yes --file ";
    for (const auto& [model, image] :
         {std::pair("hpsdr1/hermes", std::string(64, '\xFF') + noise(imageBytes)),
          std::pair("g2e", dummyImage(Fpga::Ep4ce115, imageBytes)), std::pair("netsdr", noise(imageBytes))}) {
        Rig rig(model);
        expectRefusal(rig, flash + scratch.write("image", image), "--unchecked-image");
    }
    Rig rig("hpsdr1/orion2");
    restartBriskly(rig);
    changeFlash(rig, [](sim::Flash& memory) { memory.feedsCycloneV = true; });
    const std::string command = flash + scratch.write("Orion_MkII_CV.rbf", cycloneVImage());
    expectRefusal(rig, command, "--unchecked-image");
    expectEnd(maintain(rig, command + " --unchecked-image"), 0, {"has not been checked", "Done"});
    EXPECT_EQ(rig.fact("new_gateware"), 1);
}

TEST(Image, ANetSdrTakesNothingThatIsPlainlyNoFirmware) {
    Rig rig("netsdr");
    Scratch scratch;
    const std::string flash = "flash --yes --unchecked-image --file ";
    expectRefusal(rig, flash + scratch.write("page", "<html>\xC3\xA9" + std::string(30000, 'x')), "a web page");
    expectRefusal(rig, flash + scratch.write("zip", "PK\x03\x04" + noise(imageBytes)), "unpack it");
    expectRefusal(rig, flash + scratch.write("fpga", dummyImage(Fpga::Ep3c40, imageBytes)), "an FPGA image");
    expectRefusal(rig, flash + scratch.write("huge", noise(0x40001)), "too large");
}

}  // namespace
}  // namespace shortwave::test
