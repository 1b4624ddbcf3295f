// shortwave-guard, with real processes and real signals.

#include <fmt/format.h>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

// An application that is on the air, or has its keyer on.
class Application {
public:
    Application(Rig& rig, const std::string& mode, const std::string& arguments = "")
        : rig_(rig),
          fact_(mode == "cw" ? "cw.key" : (arguments.empty() ? "keyed" : "keyer")),
          program(
              fmt::format("shortwave-tester {} {},{} 2>{}", mode, rig.arguments(), arguments, scratch.path("log"))) {
        EXPECT_TRUE(scratch.comesToHold("log", "tx_fault="));
        if (mode != "idle") EXPECT_TRUE(arguments.empty() ? rig.comesOnAir() : rig.reaches(fact_, 1));
    }

    // How long the radio takes to be off, after this signal to the process or to its group.
    Duration offAfter(int signal, bool group = false) {
        const auto sent = Clock::now();
        kill(group ? -program.id() : program.id(), signal);
        EXPECT_TRUE(rig_.reaches(fact_, 0)) << "signal " << signal;
        return Clock::now() - sent;
    }

    [[nodiscard]] pid_t guard() const {
        for (const pid_t child : childrenOf(program.id())) {
            if (contentOf(fmt::format("/proc/{}/comm", child)) == "shortwave-guard\n" && isAlive(child)) return child;
        }
        return 0;
    }
    static bool isAlive(pid_t process) {
        const std::string status = contentOf(fmt::format("/proc/{}/status", process));
        return !status.empty() && status.find("zombie") == std::string::npos;
    }

private:
    Rig& rig_;
    std::string fact_;

public:
    Scratch scratch;
    Background program;
};

// Unkeying takes no account of what is still in the radio's queue.
void forgiveTheCut(Rig& rig) {
    rig.radio.with([](World& world) { world.violations.erase("it was unkeyed before its queue had been sent"); });
}

// Each attempt has a radio of its own, since the last one's guard may still be at work.
Duration bestOff(const std::string& model, Duration enough, const std::function<Duration(Rig&)>& attempt) {
    return bestOf(5, enough, [&] {
        Rig rig(model);
        const Duration taken = attempt(rig);
        forgiveTheCut(rig);
        return taken;
    });
}

Duration death(Rig& rig, const std::string& mode, int signal, bool group, const std::string& arguments = "") {
    Application application(rig, mode, arguments);
    const pid_t guard = application.guard();
    EXPECT_NE(guard, 0);
    const Duration taken = application.offAfter(signal, group);
    EXPECT_TRUE(eventually([&] { return !Application::isAlive(guard); }));
    EXPECT_EQ(rig.fact("tx.drive"), 0);
    return taken;
}

class Guarding : public testing::TestWithParam<Row> {};
INSTANTIATE_TEST_SUITE_P(On, Guarding, testing::ValuesIn(rowsWhere([](const Row& row) {
                             return row.transmits && *row.arguments == 0;
                         })),
                         nameOfRow);

TEST_P(Guarding, ADeadApplicationsRadioIsUnkeyed) {
    if (!GetParam().is("hpsdr2") && !isolated()) GTEST_SKIP() << "this needs a private network namespace";
    EXPECT_LE(bestOff(GetParam().model, 500ms, [](Rig& rig) { return death(rig, "carrier", SIGKILL, false); }), 500ms);
}

class GuardingEachFamily : public testing::TestWithParam<const char*> {
    void SetUp() override { SKIP_UNLESS_ISOLATED(); }
};
INSTANTIATE_TEST_SUITE_P(On, GuardingEachFamily,
                         testing::Values("hpsdr1/hermes", "hermeslite2", "radioberry", "redpitaya", "hpsdr2/orion2",
                                         "saturn", "tangerine"));

TEST_P(GuardingEachFamily, AFrozenApplicationsRadioIsUnkeyedAndStaysSoWhenItThaws) {
    const auto freeze = [](Rig& rig) {
        Application application(rig, "carrier");
        const Duration taken = application.offAfter(SIGSTOP, true);
        const std::size_t keyings = rig.transmissions().size();
        application.program.signal(SIGCONT);
        EXPECT_TRUE(application.scratch.comesToHold("log", "tx_fault=stall"));
        // Long enough to key again, were it going to.
        std::this_thread::sleep_for(400ms);
        EXPECT_EQ(rig.transmissions().size(), keyings);
        return taken;
    };
    EXPECT_LE(bestOff(GetParam(), 1500ms, freeze), 1500ms);
}

TEST_P(GuardingEachFamily, TheKeyerIsSwitchedOffToo) {
    if (std::string_view(GetParam()) == "tangerine") GTEST_SKIP() << "it has none";
    EXPECT_LE(
        bestOff(GetParam(), 500ms, [](Rig& rig) { return death(rig, "stream", SIGKILL, false, "keyer=straight"); }),
        500ms);
}

TEST(Guard, AKeyThatTheHostHoldsIsLifted) {
    SKIP_UNLESS_ISOLATED();
    for (const char* model : {"hpsdr1/hermes", "hpsdr2/orion2"})
        EXPECT_LE(bestOff(model, 500ms, [](Rig& rig) { return death(rig, "cw", SIGKILL, false, "keyer=straight"); }),
                  500ms);
}

TEST(Guard, AnySignalWillDoToTheProcessOrItsGroupAndAChildThatLivesOnIsNoHindrance) {
    SKIP_UNLESS_ISOLATED();
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGKILL, SIGUSR1})
        EXPECT_LE(bestOff("redpitaya", 500ms, [&](Rig& rig) { return death(rig, "carrier", signal, true); }), 500ms);
    EXPECT_LE(bestOff("redpitaya", 500ms, [](Rig& rig) { return death(rig, "fork", SIGKILL, false); }), 500ms);
}

TEST(Guard, ItIgnoresSignalsHoldsNothingAndIsReplacedIfKilled) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("redpitaya");
    Application application(rig, "carrier");
    const pid_t first = application.guard();
    ASSERT_NE(first, 0);
    EXPECT_EQ(getpgid(first), first);
    const auto descriptors = [&] {
        return std::distance(std::filesystem::directory_iterator(fmt::format("/proc/{}/fd", first)), {});
    };
    EXPECT_TRUE(eventually([&] { return descriptors() == 1; }));
    kill(first, SIGKILL);
    ASSERT_TRUE(eventually([&] { return application.guard() != 0 && application.guard() != first; }));
    // Its orders follow at once, ahead of the next packet.
    const double commands = rig.fact("commands");
    ASSERT_TRUE(eventually([&] { return rig.fact("commands") > commands + 100; }));
    EXPECT_THAT(childrenOf(application.program.id()), testing::SizeIs(1)) << "no zombie";
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGTSTP}) kill(application.guard(), signal);
    application.offAfter(SIGKILL);
    forgiveTheCut(rig);
}

TEST(Guard, ARadioThatWasNotKeyedHearsNothingFromIt) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("redpitaya");
    Application application(rig, "idle");
    const pid_t guard = application.guard();
    ASSERT_NE(guard, 0);
    application.program.signal(SIGKILL);
    EXPECT_TRUE(eventually([&] { return !Application::isAlive(guard); }));
    EXPECT_EQ(rig.fact("running"), 1) << "the guard's orders end with a stop";
}

TEST(Guard, ItStartsOnlyToTransmitStandsDownAfterABurstAndEndsWithTheDevice) {
    Rig rig("hermeslite2");
    rig.open().setFrequency(tx, 0, 7.1e6);
    {
        Reader reader(*rig);
        EXPECT_THAT(childrenOf(getpid()), testing::IsEmpty());
        Writer(*rig).send(tone(500, 48000, 0));
        EXPECT_THAT(childrenOf(getpid()), testing::SizeIs(1));
        const long long sent = rig->getHardwareTime();
        while (reader.next().time < sent + 600'000'000) {
        }
        ASSERT_EQ(run(fmt::format("kill -STOP {0}; sleep 1.4; kill -CONT {0}", getpid())).status, 0);
        EXPECT_EQ(rig.fact("running"), 1);
        EXPECT_EQ(rig.fact("starts"), 1);
        EXPECT_EQ(rig->readSensor("tx_fault"), "none");
    }
    rig.close();
    EXPECT_THAT(childrenOf(getpid()), testing::IsEmpty());
}

TEST(Guard, ItIsFoundInAMovedPrefixAndMissedWithAWarning) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("redpitaya");
    Scratch prefix;
    ASSERT_EQ(run(fmt::format("DESTDIR={0} cmake --install {1} && mv $(dirname $(find {0} -name libexec)) {2}",
                              prefix.path("staged"), SHORTWAVE_BINARY_DIR, prefix.path("moved")))
                  .status,
              0);
    const std::string command =
        fmt::format("env SOAPY_SDR_PLUGIN_PATH=$(dirname $(find {} -name '*.so')) shortwave-tester exit {} 2>&1",
                    prefix.path("moved"), rig.arguments());
    const Outcome found = run(command);
    EXPECT_THAT(found.output, testing::AllOf(HasSubstr("streaming"), Not(HasSubstr("shortwave-guard"))));
    std::filesystem::remove(prefix.path("moved/libexec/shortwave-guard"));
    EXPECT_THAT(run(command).output, HasSubstr("the radio may stay keyed"));
}

}  // namespace
}  // namespace shortwave::test
