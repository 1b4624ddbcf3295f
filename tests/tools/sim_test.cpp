// shortwave-sim as a program, and its strictness.

#include "tests/support/programs.hpp"
#include "tests/support/streams.hpp"

namespace shortwave::test {
namespace {

TEST(Sim, RunsACommandAgainstItsRadiosAndPassesOnTheStatus) {
    SKIP_UNLESS_ISOLATED();
    const Outcome listed =
        run("shortwave-sim hermeslite2 hpsdr2/hermes netsdr tangerine sdr14 sdriq ozy -- shortwave-util list");
    EXPECT_EQ(listed.status, 0);
    for (const char* label : {"Hermes-Lite 2 00:1c:c0:a2:00:01", "addr=127.0.0.2", "NetSDR EM000003",
                              "TangerineSDR 127.0.0.4", "SDR-14 EM000005", "SDR-IQ EM000006", "Ozy 1-7"})
        EXPECT_THAT(listed.output, HasSubstr(label));
    EXPECT_EQ(run("shortwave-sim saturn -- sh -c 'exit 7'").status, 7);
    EXPECT_THAT(run("env -u LD_PRELOAD -u XDG_DATA_HOME shortwave-sim ozy -- shortwave-util spectrum").output,
                HasSubstr("7.1100 MHz"));
}

TEST(Sim, BadInputIsNamed) {
    const std::map<std::string, std::string> cases{{"hermes", "say hpsdr1/hermes or hpsdr2/hermes"},
                                                   {"ft817", "there is no model 'ft817'"},
                                                   {"sdr14", "only a command"},
                                                   {"netsdr --address nowhere", "not an IPv4 address"},
                                                   {"netsdr --address 192.0.2.1", "cannot listen on 192.0.2.1"},
                                                   {"netsdr --carrier loud", "HZ:DBFS"},
                                                   {"netsdr -- no-such-program", "cannot run no-such-program"},
                                                   {"", "name a model"}};
    for (const auto& [arguments, message] : cases) {
        const Outcome outcome = run("shortwave-sim 2>&1 " + arguments);
        EXPECT_NE(outcome.status, 0) << arguments;
        EXPECT_THAT(outcome.output, HasSubstr(message));
    }
}

void sendAndExpect(const char* model, std::uint16_t port, const std::vector<Bytes>& packets, const char* complaint) {
    Rig rig(model);
    sim::Port host({localHost, 0});
    for (const Bytes& packet : packets) host.send({localHost, port}, packet);
    EXPECT_TRUE(eventually([&] { return rig.radio.with([](World& world) { return !world.violations.empty(); }); }));
    rig.expectComplaint(complaint);
}

Bytes framesWith(Byte c0, std::uint32_t value, std::uint16_t sample = 0) {
    Bytes packet(1032);
    writeBig(packet, 0, 4, 0xEFFE0102);
    for (const std::size_t frame : {8, 520}) {
        writeBig(packet, frame, 8, std::uint64_t{0x7F7F7F00U | c0} << 32U | value);
        writeBig(packet, frame + 510, 2, sample);
    }
    return packet;
}

TEST(Sim, RecordsWhatWouldHarmARealRadio) {
    sendAndExpect("hpsdr1/hermes", 1024, {framesWith(0x12, 0x00800000)}, "VNA mode");
    sendAndExpect("hpsdr1/hermes", 1024, {framesWith(0x12, 0), framesWith(0x01, 0)}, "without a transmit frequency");
    sendAndExpect("hpsdr1/hermes", 1024,
                  {framesWith(0x02, 7100000), framesWith(0x12, 0x00400008), framesWith(0x01, 0, 1)}, "low-pass filter");
    sendAndExpect("hpsdr1/hermes", 1024, std::vector(200, framesWith(0, 0)), "overflowed");
    sendAndExpect("hermeslite2", 1024, {framesWith(0x7A, 0x06AC0000)}, "PA bias");
    sendAndExpect("saturn", 1027, {Bytes(1443)}, "wrong size");
}

}  // namespace
}  // namespace shortwave::test
