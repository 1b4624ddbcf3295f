// Debian's real programs against the emulator.

#include <fmt/format.h>

#include <cstring>
#include <sstream>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

constexpr const char* hasBindings = "/usr/bin/python3 -c 'import SoapySDR, numpy'";

std::string script(const std::string& name) {
    return SHORTWAVE_SOURCE_DIR "/tests/apps/" + name;
}

std::string packagedModule(const std::string& name) {
    return fmt::format("/usr/lib/*/SoapySDR/modules0.8/lib{}Support.so", name);
}

// The air holds one carrier, 10 kHz above the tuning.
void expectCarrier(const std::string& bytes, double rate) {
    Samples samples(8192);
    ASSERT_GT(bytes.size(), 2 * samples.size() * sizeof(Sample));
    std::memcpy(static_cast<void*>(samples.data()),
                &bytes[(bytes.size() / sizeof(Sample) - samples.size()) * sizeof(Sample)],
                samples.size() * sizeof(Sample));
    EXPECT_GT(purityAt(samples, rate, 10000), 0.9);
}

class AppTest : public RowTest {
protected:
    AppTest() { rig.setAir({{7.11e6, -30}}); }
    [[nodiscard]] double usualRate() const {
        return row.is("rfspace") ? (row.onUsb() ? 66666667.0 / 600 : 100000) : 48000;
    }
    std::string ours() { return "driver=shortwave," + rig.arguments(); }
};

class Apps : public AppTest {};
INSTANTIATE_TEST_SUITE_P(On, Apps, testing::ValuesIn(rowsWhere([](const Row& row) { return row.typical; })), nameOfRow);

// Until it has printed what is awaited.
std::string watch(const std::string& command, const std::string& awaited) {
    const Scratch scratch;
    const Background program(fmt::format("stdbuf -oL {} >{} 2>&1", command, scratch.path("output")));
    EXPECT_TRUE(scratch.comesToHold("output", awaited));
    return scratch.read("output");
}

TEST_P(Apps, SoapySdrUtil) {
    SKIP_UNLESS_INSTALLED("command -v SoapySDRUtil");
    EXPECT_THAT(run("SoapySDRUtil --find=" + ours()).output, HasSubstr("driver = shortwave"));
    const Outcome probe = run("SoapySDRUtil --probe=" + ours());
    EXPECT_EQ(probe.status, 0);
    EXPECT_THAT(probe.output, HasSubstr(fmt::format("Channels: {} Rx, {} Tx", row.receivers, row.transmits ? 1 : 0)));
    watch("SoapySDRUtil --watch=" + ours(), "lost_samples");
    // Every five seconds it prints the mean rate so far, which outgrows a stall. It ends on an interrupt.
    const std::string measured = "0\\.(0[89]|10)[0-9]* Msps\t";
    for (const std::string direction : {"TX", "RX"}) {
        if (direction == "TX" && !row.transmits) continue;
        const Scratch scratch;
        const Outcome outcome =
            run(fmt::format("stdbuf -oL SoapySDRUtil --args={0} --rate=96000 --direction={1} >{2} 2>&1 & "
                            "until grep -Eqs '{3}' {2}; do sleep 0.2; done; kill -INT $!; wait; cat {2}",
                            ours(), direction, scratch.path("output"), measured));
        EXPECT_THAT(outcome.output, testing::ContainsRegex(measured)) << direction;
        EXPECT_THAT(outcome.output, testing::Not(HasSubstr("rror"))) << direction;
    }
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty()) << "it never tunes, so nothing may go on the air";
}

TEST_P(Apps, PythonBindingsAtARateThatNoRadioHas) {
    SKIP_UNLESS_INSTALLED(hasBindings);
    expectCarrier(run(fmt::format("{} {} 70000", script("receive.py"), ours())).output, 70000);
}

TEST_P(Apps, GnuRadioSourceAndSink) {
    SKIP_UNLESS_INSTALLED("/usr/bin/python3 -c 'from gnuradio import soapy'");
    const Scratch scratch;
    const double transmitRate = row.is("hpsdr2") ? 192000 : 48000;
    const Outcome outcome =
        run(fmt::format("HOME={0} {1} {2} {3} {0}samples {4} 2>&1", scratch.path(""), script("gnuradio_flow.py"),
                        rig.arguments(), usualRate(), row.transmits ? std::to_string(transmitRate) : ""));
    ASSERT_EQ(outcome.status, 0) << outcome.output;
    expectCarrier(scratch.read("samples"), usualRate());
    if (!row.transmits) return;
    ASSERT_THAT(rig.transmissions(), Not(testing::IsEmpty()));
    const sim::Transmission sent = rig.transmissions().front();
    EXPECT_NEAR(sent.path.frequency, 14.2e6, 1);
    EXPECT_GT(
        purityAt(std::span(sent.samples).first(std::min<std::size_t>(sent.samples.size(), 1000)), transmitRate, 1500),
        0.9);
    EXPECT_EQ(rig.fact("keyed"), 0);
}

// SoapySDRServer and a Hermes-Lite 2, on another machine.
class SoapyRemote : public testing::Test {
protected:
    void SetUp() override {
        SKIP_UNLESS_ISOLATED();
        SKIP_UNLESS_INSTALLED(fmt::format("{} && command -v SoapySDRServer && command -v dbus-daemon && ls {}",
                                          hasBindings, packagedModule("remote")));
        host_.emplace().link("10.4.0.1/24", "10.4.0.2/24");
        // The server exits unless a system bus answers.
        daemon_.emplace("dbus-daemon --session --nofork --address=" + bus_);
        ASSERT_TRUE(eventually([&] { return std::filesystem::exists(scratch.path("bus")); }));
        host_->inside([&] {
            rig = std::make_unique<Rig>(sim::Config{.model = "hermeslite2", .carriers = {{7.11e6, -30}}});
            server_.emplace(fmt::format(
                "env DBUS_SYSTEM_BUS_ADDRESS={} SoapySDRServer --bind=10.4.0.2:55132 >/dev/null 2>&1", bus_));
            EXPECT_TRUE(eventually([] { return !run("ss -Htln sport 55132").output.empty(); }));
        });
    }

    // More device arguments may follow it.
    [[nodiscard]] std::string client(const std::string& name) const {
        return fmt::format(
            "env SOAPY_SDR_PLUGIN_PATH=$(ls {}) DBUS_SYSTEM_BUS_ADDRESS={} {} "
            "driver=remote,remote=10.4.0.2,remote:driver=shortwave,remote:timeout=3000000",
            packagedModule("remote"), bus_, script(name));
    }

    const Scratch scratch;
    std::unique_ptr<Rig> rig;

private:
    const std::string bus_ = "unix:path=" + scratch.path("bus");
    std::optional<OtherHost> host_;
    std::optional<Background> daemon_;
    std::optional<Background> server_;
};

TEST_F(SoapyRemote, ServesARadioOnAnotherMachine) {
    expectCarrier(run(client("receive.py") + " 96000").output, 96000);
}

TEST_F(SoapyRemote, ServesThreeProgramsASliceEachThoughOneIsKilledAndComesBack) {
    const std::array bands{3.6e6, 7.1e6, 14.1e6};
    rig->setAir({{bands[0] + 1000, -40}, {bands[1] + 2000, -40}, {bands[2] + 3000, -40}});
    std::array<std::optional<Background>, 3> clients;
    const auto heard = [](std::size_t slice) { return fmt::format("{}000 Hz pure, 0 overflows, 0 lost\n", slice + 1); };
    const auto start = [&](std::size_t slice, const std::string& file) {
        clients.at(slice).emplace(fmt::format("{},slice={} {} >{} 2>/dev/null", client("slice_client.py"), slice,
                                              bands.at(slice), scratch.path(file)));
        EXPECT_TRUE(scratch.comesToHold(file, heard(slice) + heard(slice)));
    };
    for (std::size_t slice = 0; slice < 3; ++slice) start(slice, std::to_string(slice));
    clients[0].reset();
    start(0, "again");
    for (const std::size_t slice : {1, 2}) {
        // The first second has the filter's start in it.
        const std::string report = scratch.read(std::to_string(slice));
        std::string expected = report.substr(0, report.find('\n') + 1);
        while (expected.size() < report.size()) expected += heard(slice);
        EXPECT_EQ(report, expected);
    }
    EXPECT_EQ(rig->fact("starts"), 1);
}

TEST(Programs, CubicSdrShowsTheCarrierQuitsAndStartsAgainFromItsSettings) {
    SKIP_UNLESS_ISOLATED();
    SKIP_UNLESS_INSTALLED("command -v CubicSDR && command -v Xvfb && command -v xdotool && command -v import");
    Rig rig(sim::Config{.model = "hermeslite2", .carriers = {{7.16e6, -30}}});
    const Scratch scratch;
    const Outcome outcome = run(script("cubicsdr.sh") + " " + scratch.path(""));
    ASSERT_EQ(outcome.status, 0);
    // The waterfall is 1057 pixels wide, and spans 384 kHz around 7.1 MHz.
    std::istringstream columns(outcome.output);
    for (int start = 0, column = 0; start < 2; ++start) {
        columns >> column;
        EXPECT_NEAR(column, 733.5 + 1057 * 60 / 384.0, 5);
    }
    EXPECT_THAT(scratch.read(".CubicSDR/config.xml"), HasSubstr("Hermes-Lite 2 00:1c:c0:a2:00:01"));
    EXPECT_EQ(rig.fact("running"), 0);
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
}

TEST(Programs, DebiansRfspaceModuleHearsOurEmulator) {
    SKIP_UNLESS_ISOLATED();
    SKIP_UNLESS_INSTALLED(fmt::format("{} && ls {}", hasBindings, packagedModule("rfspace")));
    sim::Emulator radio({.model = "netsdr", .carriers = {{7.11e6, -30}}});
    expectCarrier(run(fmt::format("SOAPY_SDR_PLUGIN_PATH=$(ls {}) {} driver=rfspace,netsdr=127.0.0.1:50000 100000",
                                  packagedModule("rfspace"), script("receive.py")))
                      .output,
                  100000);
}

TEST(Programs, GrHpsdrHearsOurEmulator) {
    SKIP_UNLESS_ISOLATED();
    SKIP_UNLESS_INSTALLED("/usr/bin/python3 -c 'import hpsdr'");
    OtherHost host;
    host.link("10.4.0.1/24", "10.4.0.2/24");
    std::optional<sim::Emulator> radio;
    host.inside([&] {
        radio.emplace(sim::Config{.model = "hpsdr1/hermes", .address = {0x0A040002}, .carriers = {{7.11e6, -10}}});
    });
    const Scratch scratch;
    ASSERT_EQ(run(fmt::format("HOME={0} " SHORTWAVE_SOURCE_DIR "/tools/bench/gr_hpsdr.py near1 1 {0}samples",
                              scratch.path("")))
                  .status,
              0);
    // It drops buffers when the machine stalls, so any clean stretch will do.
    const std::string bytes = scratch.read("samples");
    const std::span samples(reinterpret_cast<const Sample*>(bytes.data()), bytes.size() / sizeof(Sample));
    double best = 0;
    for (std::size_t at = 0; at + 4096 < samples.size(); at += 40000)
        best = std::max(best, purityAt(samples.subspan(at, 4096), 384000, 10000));
    EXPECT_GT(best, 0.9);
}

}  // namespace
}  // namespace shortwave::test
