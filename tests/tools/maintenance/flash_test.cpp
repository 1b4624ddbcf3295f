// shortwave-util flash: the write itself, and all that can go wrong in it.

#include "tests/tools/maintenance/owner.hpp"

namespace shortwave::test {
namespace {

class Flashing : Pinned {
public:
    explicit Flashing(const std::string& model, const sim::Quirks& quirks = {})
        : rig(model, quirks),
          image_(dummyImage(model == "hermeslite2" ? Fpga::Ep4ce22 : Fpga::Ep3c40, imageBytes)),
          command_("flash --yes --file " + scratch.write("gateware.rbf", image_) + " " + rig.arguments()) {
        restartBriskly(rig);
    }

    void plan(const sim::Flash::Mishaps& mishaps) {
        changeFlash(rig, [&](sim::Flash& flash) { flash.mishaps = mishaps; });
    }
    Outcome write(const std::string& more = "") { return maintain(command_ + " " + more); }
    [[nodiscard]] std::string commandLine() const { return "shortwave-util " + command_; }

    void expectNewGateware() {
        EXPECT_TRUE(flashedInto(rig) == inWholeBlocks(image_));
        EXPECT_EQ(rig.fact("new_gateware"), 1);
    }

    Rig rig;
    Scratch scratch;

private:
    std::string image_;
    std::string command_;
};

void expectNoSuccess(const Outcome& outcome, std::initializer_list<std::string> texts) {
    expectEnd(outcome, 1, texts);
    EXPECT_THAT(outcome.output, Not(HasSubstr("Done")));
}

class Gateware : public testing::TestWithParam<const char*> {
protected:
    void SetUp() override { SKIP_UNLESS_ISOLATED(); }
    [[nodiscard]] static bool hasFactoryImage() { return GetParam() == std::string("hermeslite2"); }

    Flashing flashing{GetParam()};
    Rig& rig = flashing.rig;
};

INSTANTIATE_TEST_SUITE_P(On, Gateware, testing::Values("hpsdr1/hermes", "hermeslite2", "hpsdr2/hermes"),
                         [](const auto& model) {
                             std::string name = model.param;
                             std::replace(name.begin(), name.end(), '/', '_');
                             return name;
                         });

TEST_P(Gateware, IsWrittenAndTheRestartSeen) {
    expectEnd(flashing.write(), 0, {"Written  50%", "Written 100%", "Done", "The radio has restarted"});
    flashing.expectNewGateware();
    EXPECT_GT(Reader(rig.open()).next().code, 0);
}

TEST_P(Gateware, LostAndStolenAnswersCostNeitherAnEraseNorABlock) {
    flashing.plan({.answerLost = 78, .strangerSearches = 7});
    expectEnd(flashing.write(), 0, {"block 8 of 79", "block 79 of 79", "The radio has restarted"});
    EXPECT_EQ(rig.fact("erases"), 1);
    flashing.expectNewGateware();
}

TEST_P(Gateware, ALostBlockIsNoSuccessAndTheOwnerLearnsTheWayOut) {
    flashing.plan({.blockLost = 40});
    expectNoSuccess(flashing.write(), {"has not restarted", "still runs its old gateware", "Do not run this command",
                                       hasFactoryImage() ? "factory image" : "boot loader"});
    EXPECT_EQ(rig.fact("erases"), 1);
    EXPECT_EQ(rig.fact("permanent_writes"), 78);
}

TEST_P(Gateware, AWriteThatWasLeftUnfinishedIsNotAddedTo) {
    flashing.plan({.cablePulled = 20});
    expectNoSuccess(flashing.write("--patience 3"), {"has fallen silent", "block 21 of 79", "Do not run this command"});
    rig.setCable(true);
    expectNoSuccess(flashing.write("--patience 2"), {"earlier write"});
    EXPECT_EQ(rig.fact("permanent_writes"), 21);
    rig.expectComplaint("an erase order came in the middle of a write");
}

TEST_P(Gateware, ABlockThatTheNetworkDoubledIsNoSuccess) {
    flashing.plan({.blockDoubled = 30});
    expectNoSuccess(flashing.write(hasFactoryImage() ? "" : "--patience 4"),
                    {hasFactoryImage() ? "stored a block twice" : "has not come back"});
    EXPECT_EQ(rig.fact("new_gateware"), 0);
}

TEST_P(Gateware, ALostAnswerToTheEraseIsOvercome) {
    flashing.plan({.eraseAnswerLost = true});
    expectEnd(flashing.write("--patience 12"), 0, {"The radio has restarted"});
    flashing.expectNewGateware();
}

TEST(Flash, AHermesLite2IsRecoveredAsTheMessageSays) {
    SKIP_UNLESS_ISOLATED();
    Flashing flashing("hermeslite2");
    flashing.plan({.blockLost = 3});
    expectNoSuccess(flashing.write(), {"Switch it off and on"});
    flashing.rig.radio.setPower(false);
    flashing.rig.radio.setPower(true);
    ASSERT_TRUE(flashing.rig.reaches("powered", 1));
    expectEnd(flashing.write(), 0, {"The radio has restarted"});
    flashing.expectNewGateware();
}

TEST(Flash, ALinkThatLosesBlocksMayLoseProbesTooAndThatIsNoRestart) {
    SKIP_UNLESS_ISOLATED();
    Flashing flashing("hermeslite2");
    flashing.plan({.blockLost = 3});
    const Background tool(fmt::format("{} >{} 2>&1", flashing.commandLine(), flashing.scratch.path("log")));
    ASSERT_TRUE(flashing.scratch.comesToHold("log", "Waiting for the radio to restart"));
    flashing.rig.radio.with([](World& world) { world.commandsToLose = 6; });
    EXPECT_TRUE(flashing.scratch.comesToHold("log", "has not restarted"));
}

TEST(Flash, Protocol2NeedsOnlyTheEndOfTheEraseAcknowledged) {
    SKIP_UNLESS_ISOLATED();
    Flashing flashing("hpsdr2/hermes");
    flashing.plan({.eraseReceiptLost = true});
    changeFlash(flashing.rig, [](sim::Flash& flash) { flash.eraseTakes = patience; });
    const Background tool(fmt::format("{} >{} 2>&1", flashing.commandLine(), flashing.scratch.path("log")));
    ASSERT_TRUE(flashing.rig.reaches("erases", 1));
    const double probes = flashing.rig.fact("probes");
    ASSERT_TRUE(eventually([&] { return flashing.rig.fact("probes") > probes; }));
    changeFlash(flashing.rig, [](sim::Flash& flash) { flash.eraseTakes = {}; });
    EXPECT_TRUE(flashing.scratch.comesToHold("log", "The radio has restarted"));
    EXPECT_EQ(flashing.rig.fact("erases"), 1);
}

TEST(Flash, AWrongChecksumIsReportedAndOlderGatewareHasNone) {
    SKIP_UNLESS_ISOLATED();
    {
        Flashing flashing("hpsdr2/hermes");
        flashing.plan({.blockSpoilt = 9});
        expectNoSuccess(flashing.write("--patience 4"), {"checksum has been wrong since block 10", "boot loader"});
    }
    Flashing flashing("hpsdr2/hermes", {.protocolVersion = 33});
    const Outcome outcome = flashing.write();
    expectEnd(outcome, 0, {"The radio has restarted"});
    EXPECT_THAT(outcome.output, Not(HasSubstr("checksum")));
}

TEST(Flash, NothingIsErasedWithoutAReplyOnTheSocketThatWillWrite) {
    SKIP_UNLESS_ISOLATED();
    Flashing flashing("hpsdr1/hermes");
    Scratch& scratch = flashing.scratch;
    std::string command = flashing.commandLine();
    command.erase(command.find("--yes"), 5);
    const Background tool(fmt::format("sh -c '(until [ -e {} ]; do sleep 0.05; done; echo y) | {} >{} 2>&1'",
                                      scratch.path("go"), command, scratch.path("log")));
    EXPECT_TRUE(scratch.comesToHold("log", "Go ahead?"));
    flashing.rig.radio.with([](World& world) { world.config.quirks.answersNoSearch = true; });
    scratch.write("go", "");
    EXPECT_TRUE(scratch.comesToHold("log", "nothing was changed"));
    expectUntouched(flashing.rig);
}

TEST(Flash, OutlastsSignalsAndAPulledCable) {
    SKIP_UNLESS_ISOLATED();
    Flashing flashing("hpsdr1/hermes");
    flashing.plan({.cablePulled = 20});
    const Background tool(fmt::format("{} >{} 2>&1", flashing.commandLine(), flashing.scratch.path("log")));
    ASSERT_TRUE(flashing.scratch.comesToHold("log", "Check the cable"));
    for (const int signal : {SIGINT, SIGHUP, SIGTERM, SIGQUIT, SIGTSTP}) tool.signal(signal);
    ASSERT_TRUE(flashing.scratch.comesToHold("log", "finishing first"));
    flashing.rig.setCable(true);
    ASSERT_TRUE(flashing.scratch.comesToHold("log", "The radio has restarted"));
    flashing.expectNewGateware();
}

TEST(Flash, OutlastsItsOutput) {
    SKIP_UNLESS_ISOLATED();
    Flashing flashing("hermeslite2");
    Scratch& scratch = flashing.scratch;
    changeFlash(flashing.rig, [](sim::Flash& flash) { flash.eraseTakes = patience; });
    const Background tool(
        fmt::format("sh -c '({0} 2>{1}; echo status $? >>{1}) | (grep -q Erasing; exec <&-; echo gone >{2})'",
                    flashing.commandLine(), scratch.path("errors"), scratch.path("reader")));
    EXPECT_TRUE(scratch.comesToHold("reader", "gone"));
    changeFlash(flashing.rig, [](sim::Flash& flash) { flash.eraseTakes = {}; });
    ASSERT_TRUE(scratch.comesToHold("errors", "status"));
    EXPECT_THAT(scratch.read("errors"), AllOf(HasSubstr("finishing first"), HasSubstr("Done"), HasSubstr("status 0")));
    flashing.expectNewGateware();
}

TEST(Flash, ANetSdrIsDoneOnlyWhenItHasLeftItsBootLoader) {
    Rig rig("netsdr");
    Scratch scratch;
    const std::string image = noise(imageBytes);
    const std::string command = "flash --yes --unchecked-image --file " + scratch.write("firmware.bin", image);

    changeFlash(rig, [](sim::Flash& flash) { flash.garbleAnswer = 40; });
    expectNoSuccess(maintain(rig, command), {"is wrong", "in its boot loader", "run this command again"});
    changeFlash(rig, [](sim::Flash& flash) { flash = {.mishaps = {.blockSpoilt = 5}}; });
    expectNoSuccess(maintain(rig, command), {"reports a programming error"});
    EXPECT_EQ(rig.fact("updates"), 0);
    changeFlash(rig, [](sim::Flash& flash) { flash.mishaps.answerLost = 7; });
    expectEnd(maintain(rig, command), 0,
              {"firmware is not published", "Written  50%", "Written 100%", "The radio has restarted"});
    EXPECT_TRUE(flashedInto(rig) == inWholeBlocks(image));
    EXPECT_TRUE(Reader(rig.open()).hears(7.11e6, -40));
}

}  // namespace
}  // namespace shortwave::test
