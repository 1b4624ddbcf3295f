// shortwave-util list, spectrum and check.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

TEST(Util, SpectrumNamesTheStrongestCarriers) {
    Rig rig("hermeslite2");
    const std::string command = "shortwave-util spectrum " + rig.arguments();
    EXPECT_THAT(run(command + " --frequency 14.09M --rate 48k --gain 0").output,
                HasSubstr("Strongest carriers:\n     14.1000 MHz  -45.0 dBFS\n"));
    rig.setAir({{21e6, -40}});
    EXPECT_THAT(run(command + " --wideband").output,
                testing::ContainsRegex("38.400\nStrongest carriers:\n +(20\\.99|21\\.00)"));
    EXPECT_THAT(run(command + " --frequency 3M").output, HasSubstr("No carrier"));
    const Outcome live = run(fmt::format("script -qec '{} --seconds 0.5' /dev/null", command));
    EXPECT_THAT(live.output,
                testing::AllOf(HasSubstr("Ctrl-C ends"), HasSubstr("\x1b[48;5;"), testing::EndsWith("\x1b[?1049l")));
}

TEST(Util, WithoutArgumentsItTakesTheOnlyRadioAndNeverGuesses) {
    SKIP_UNLESS_ISOLATED();
    EXPECT_THAT(run("shortwave-util list 2>&1").output, HasSubstr("no radio found"));
    const Rig first("netsdr");
    EXPECT_THAT(run("shortwave-util spectrum").output, HasSubstr("7.1100 MHz"));
    EXPECT_THAT(run("shortwave-util spectrum 127.0.0.1 2>&1").output, HasSubstr("they look like addr="));
    const Rig second(sim::Config{.model = "saturn", .address = {0x7F000002}});
    for (const char* command : {"spectrum", "set-ip --to dhcp --yes"})
        EXPECT_THAT(run(fmt::format("shortwave-util {} 2>&1", command)).output, HasSubstr("there are several radios"));
}

struct Checked {
    explicit Checked(const std::string& arguments)
        : outcome(run("shortwave-util check --json " + arguments)), report(nlohmann::json::parse(outcome.output)) {}

    [[nodiscard]] std::string operator[](const std::string& name) const {
        for (const auto& check : report["checks"]) {
            if (check["name"] == name)
                return fmt::format("{}: {} {}", std::string(check["result"]), std::string(check["detail"]),
                                   std::string(check["advice"]));
        }
        return "";
    }

    Outcome outcome;
    nlohmann::json report;
};

ROW_SUITE(Check, row.typical);

TEST_P(Check, PassesASoundRadioWithoutTransmitting) {
    const Checked checked(rig.arguments());
    EXPECT_EQ(checked.outcome.status, 0) << checked.outcome.output;
    EXPECT_EQ(checked.report["radio"]["model"], row.hardwareKey);
    for (const char* name : {"opening", "sensors", "spectral sense", "gain"})
        EXPECT_THAT(checked[name], testing::StartsWith("pass")) << name;
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
}

TEST(CheckFinds, AMirroredSpectrumAndADeadGainControl) {
    Rig rig("hermeslite2", {.mirrored = true, .gainStuck = true, .receivers = 1});
    const Checked checked(rig.arguments());
    EXPECT_EQ(checked.outcome.status, 1);
    EXPECT_THAT(checked["spectral sense"], testing::AllOf(testing::StartsWith("fail"), HasSubstr("mirror=true")));
    EXPECT_THAT(checked["gain"], testing::StartsWith("fail"));
}

TEST(CheckFinds, AWrongRateAndLoss) {
    EXPECT_THAT(Checked(Rig("hermeslite2", {.fixedRate = 48000, .receivers = 1}).arguments())["rate 192000"],
                testing::AllOf(testing::StartsWith("fail"), HasSubstr("another rate")));
    EXPECT_THAT(Checked(Rig("hermeslite2", {.lossRate = 0.02, .receivers = 1}).arguments())["rate 384000"],
                testing::AllOf(testing::StartsWith("fail"), HasSubstr("rmem_max"), HasSubstr("link speed")));
}

TEST(CheckFinds, AFirewallDeniedUsbAccessAndAnotherSubnet) {
    SKIP_UNLESS_ISOLATED();
    EXPECT_THAT(Checked("")["opening"], testing::AllOf(testing::StartsWith("fail"), HasSubstr("firewall")));
    EXPECT_THAT(Checked(Rig("saturn", {.iqBlocked = true}).arguments())["streaming"],
                testing::AllOf(testing::StartsWith("fail"), HasSubstr("firewall")));
    EXPECT_THAT(Checked(Rig("sdr14", {.accessDenied = true}).arguments())["opening"], HasSubstr("60-shortwave.rules"));

    OtherHost host;
    host.link("10.1.0.1/24", "169.254.3.4/16");
    std::optional<Rig> stray;
    host.inside([&] {
        stray.emplace(sim::Config{.model = "hermeslite2", .address = {0xA9FE0304}, .quirks = {.iqBlocked = true}});
    });
    run("sysctl -qw net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.near1.rp_filter=0");
    EXPECT_THAT(Checked("")["streaming"], testing::AllOf(testing::StartsWith("fail"), HasSubstr("another subnet")));
}

TEST(CheckFinds, NothingToJudgeByOnAnEmptyBandWhichIsNoFailure) {
    Rig rig("hermeslite2", {.receivers = 1});
    rig.setAir({});
    const Outcome outcome = run("shortwave-util check " + rig.arguments());
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output,
                testing::ContainsRegex("could not tell +spectral sense +no carrier was found\n +Connect an antenna"));
}

}  // namespace
}  // namespace shortwave::test
