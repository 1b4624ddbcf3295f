// The networks that people really have.

#include <list>

#include "tests/support/slow_cable.hpp"
#include "tests/tools/maintenance/owner.hpp"
#include "transport/os/interfaces.hpp"

namespace shortwave::test {
namespace {

constexpr unsigned factoryUnit = 0x13DD;
constexpr const char* factoryMac = "00:1c:c0:a2:13:dd";

class Networks : public testing::Test {
protected:
    void SetUp() override {
        SKIP_UNLESS_ISOLATED();
        run("sysctl -qw net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0");
    }

    static Address addressIn(const std::string& text) {
        return Address::parse(text.substr(0, text.find('/'))).value_or(localHost);
    }

    // On the newest host.
    Rig& place(sim::Config config, const std::string& address) {
        config.address = addressIn(address);
        config.counting = true;
        hosts.back().inside([&] { rigs.emplace_back(config); });
        return rigs.back();
    }

    // On a cable of its own.
    Rig& add(const sim::Config& config, const std::string& ours, const std::string& theirs) {
        hosts.emplace_back().link(ours, theirs);
        return place(config, theirs);
    }

    static std::string cardWith(const std::string& address) {
        for (const Interface& network : listInterfaces()) {
            if (network.address == addressIn(address)) return network.name;
        }
        return "";
    }

    static void readdress(const std::string& from, const std::string& to) {
        ASSERT_EQ(run(fmt::format("ip address del {0} dev {2} && ip address add {1} broadcast + dev {2} && ip route "
                                  "replace default dev {2}",
                                  from, to, cardWith(from)))
                      .status,
                  0);
    }

    static void expectStream(Reader& reader) {
        CountAudit audit = reader.audit();
        reader.feed(audit, 300ms);
    }

    static void expectReturn(SoapySDR::Device& device, Reader& reader) {
        // Only the outage is a gap.
        ASSERT_TRUE(eventually([&] { return reader.read().code == SOAPY_SDR_OVERFLOW; }));
        EXPECT_GT(reader.next().code, 0);
        EXPECT_TRUE(eventually([&] { return device.readSensor("connected") == "true"; }));
    }

    std::list<OtherHost> hosts;
    std::optional<SlowCable> cable;
    std::list<Rig> rigs;
};

TEST_F(Networks, TwinsAreListedAndOpenedApart) {
    Rig& first = add({.model = "hermeslite2", .unit = factoryUnit}, "10.1.0.1/24", "10.1.0.2/24");
    Rig& second = add({.model = "hermeslite2", .unit = factoryUnit}, "10.2.0.1/24", "10.2.0.2/24");
    const SoapySDR::KwargsList found = findDevices("");
    ASSERT_EQ(found.size(), 2);
    EXPECT_EQ(found[1].at("serial"), fmt::format("{}@10.2.0.2", factoryMac));
    EXPECT_NE(found[0].at("label"), found[1].at("label"));
    const auto bareFailure = [] { return failureOf([] { makeDevice(fmt::format("serial={}", factoryMac)); }); };
    EXPECT_THAT(bareFailure(), AllOf(HasSubstr("@10.1.0.2"), HasSubstr("@10.2.0.2")));
    for (const std::string& name : {"serial=" + found[1].at("serial"), "label=" + found[1].at("label"),
                                    fmt::format("serial={},addr=10.2.0.2", factoryMac)}) {
        const DeviceOwner device = makeDevice(name);
        const Reader reader(*device);
        EXPECT_EQ(second.fact("running") - first.fact("running"), 1) << name;
    }
    const Reader one(second.open());
    EXPECT_THAT(bareFailure(), HasSubstr("@10.1.0.2"));
    const Reader two(first.open());
    EXPECT_EQ(first.fact("running") + second.fact("running"), 2);
}

class TwinRecovery : public Networks, public testing::WithParamInterface<bool> {};
INSTANTIATE_TEST_SUITE_P(SeenOrNot, TwinRecovery, testing::Bool());

TEST_P(TwinRecovery, NeverMovesToTheTwin) {
    const unsigned unit = GetParam() ? 7 : factoryUnit;
    Rig& twin = add({.model = "hermeslite2", .unit = unit}, "10.1.0.1/24", "10.1.0.2/24");
    Rig& ours = add({.model = "hermeslite2", .unit = unit}, "10.2.0.1/24", "10.2.0.2/24");
    if (GetParam()) ASSERT_EQ(findDevices("").size(), 2);
    Reader reader(ours.open());
    const double probes = twin.fact("probes");
    ours.radio.setPower(false);
    // Three rounds of the search for it.
    ASSERT_TRUE(eventually([&] { return twin.fact("probes") > probes + 8 || twin.fact("starts") != 0; }));
    EXPECT_EQ(twin.fact("starts"), 0);
    ours.radio.setPower(true);
    EXPECT_TRUE(ours.reaches("running", 1));
}

TEST_F(Networks, ALinkLocalRadioOnTheSecondCardStreams) {
    hosts.emplace_back().link("169.254.1.1/16", "169.254.200.1/16");
    unsigned unit = 1;
    for (const char* model : {"hermeslite2", "hpsdr1/hermes", "hpsdr2/orion2", "netsdr", "tangerine"}) {
        ++unit;
        Rig& rig = add({.model = model, .unit = unit}, fmt::format("169.254.1.{}/16", unit),
                       fmt::format("169.254.19.{}/16", unit));
        Reader reader(rig.open());
        expectStream(reader);
        EXPECT_EQ(rig->getHardwareInfo().at("interface"), cardWith(fmt::format("169.254.1.{}", unit)));
    }
}

TEST_F(Networks, OfTwoRadiosWithOneAddressTheNamedOneIsKeyedAndItsGuardReachesIt) {
    Rig& first = add({.model = "redpitaya", .unit = 1}, "192.168.1.1/24", "192.168.1.100/24");
    Rig& second = add({.model = "redpitaya", .unit = 2}, "192.168.1.2/24", "192.168.1.100/24");
    const Background program("shortwave-tester carrier serial=00:1c:c0:a2:00:02");
    ASSERT_TRUE(second.comesOnAir());
    program.signal(SIGKILL);
    EXPECT_TRUE(second.reaches("keyed", 0));
    EXPECT_EQ(first.fact("commands"), 0);
    second.radio.with([](World& world) { world.violations.erase("it was unkeyed before its queue had been sent"); });
}

TEST_F(Networks, AnotherSubnetIsNamedWithItsCureAndSetIpReachesIt) {
    Rig& rig = add({.model = "hermeslite2"}, "10.1.0.1/24", "192.168.7.7/24");
    // As with a radio that answers a search, but sends its samples by way of a gateway.
    rig.radio.with([](World& world) { world.config.quirks.iqBlocked = true; });
    {
        const DeviceOwner device = makeDevice("");
        EXPECT_NE(device->activateStream(device->setupStream(rx, "CF32")), 0);
    }
    EXPECT_EQ(logged("cannot start Hermes-Lite 2 00:1c:c0:a2:00:01: it is at 192.168.7.7, on another subnet than this "
                     "computer's 10.1.0.1"),
              1);
    EXPECT_EQ(logged("firewall"), 0);

    hosts.back().inside([] { run(fmt::format("ip address add 10.1.0.9/24 dev {}", cardWith("192.168.7.7"))); });
    hosts.emplace_back().link("10.3.0.1/24", "10.3.0.2/24");
    expectEnd(maintain("set-ip --yes --to 10.3.0.2"), 1, {"in use by another machine"});
    expectEnd(maintain("set-ip --yes --to 10.1.0.1"), 1, {"own address"});
    expectUntouched(rig);
    restartBriskly(rig);
    rig.radio.with([](World& world) { world.record["stored.cell6"] = 0x60; });
    expectEnd(maintain("set-ip --yes --to 10.1.0.9"), 0, {"answers at 10.1.0.9"});
    EXPECT_EQ(rig.fact("stored.cell6"), 0xC0) << "its choice of MAC address is kept";
    expectEnd(maintain("set-ip --yes --to dhcp"), 0, {"Done"});
    EXPECT_EQ(rig.fact("stored.cell6"), 0x40);
}

class FarAway : public Networks, public testing::WithParamInterface<std::tuple<const char*, Duration>> {};
INSTANTIATE_TEST_SUITE_P(Vpn, FarAway,
                         testing::Combine(testing::Values("hermeslite2", "hpsdr1/hermes", "hpsdr2/orion2", "saturn",
                                                          "netsdr", "tangerine"),
                                          testing::Values(250ms, 600ms)));

TEST_P(FarAway, ItStreamsAndIsStartedOnceThoughASearchFollows) {
    const auto [model, roundTrip] = GetParam();
    cable.emplace("10.8.0.1/24", hosts.emplace_back(), "10.8.0.2/24", roundTrip);
    Rig& rig = place({.model = model}, "10.8.0.2");
    SoapySDR::Device& device = rig.open();
    Reader reader(device, {0}, "buffer_ms=5000");
    EXPECT_GE(std::stod(device.getHardwareInfo().at("round_trip_ms")), toSeconds(roundTrip) * 1000 - 1);
    const double starts = rig.fact("starts");
    EXPECT_THAT(findDevices(""), testing::SizeIs(1));
    CountAudit audit = reader.audit();
    reader.feed(audit, 3s);
    EXPECT_EQ(rig.fact("starts"), starts);
    EXPECT_EQ(warningsAndErrors(), 0);
}

TEST_F(Networks, Protocol2OpensItsOwnWayThroughAFirewall) {
    for (const char* model : {"saturn", "hpsdr2/orion2"}) {
        Rig rig(sim::Config{.model = model, .counting = true, .quirks = {.behindFirewall = true}});
        Reader first(rig.open(), {0});
        expectStream(first);
        Reader later(*rig, {2, 3});
        expectStream(later);
    }
}

TEST_F(Networks, WhenTheHostGetsANewAddressTheStreamResumes) {
    Rig& rig = add({.model = "hpsdr1/hermes"}, "10.1.0.1/24", "10.1.0.2/24");
    Reader reader(rig.open());
    // So that no ICMP error stops the radio, as none does on a real network.
    hosts.back().inside([] {
        run(fmt::format("ip neighbour replace 10.1.0.1 lladdr 02:00:00:00:00:99 dev {}", cardWith("10.1.0.2")));
    });
    readdress("10.1.0.1/24", "10.1.0.77/24");
    expectReturn(*rig, reader);
}

TEST_F(Networks, ARadioThatComesBackLinkLocalIsNamedAndResumes) {
    Rig& rig = add({.model = "hermeslite2"}, "10.1.0.1/24", "10.1.0.2/24");
    Reader reader(rig.open());
    rig.radio.setPower(false);
    hosts.back().inside([] { readdress("10.1.0.2/24", "169.254.19.221/16"); });
    rig.radio.with([](World& world) { world.config.address = addressIn("169.254.19.221"); });
    rig.radio.setPower(true);
    expectReturn(*rig, reader);
    EXPECT_EQ(logged("has moved: it is at 169.254.19.221"), 1);
}

TEST_F(Networks, ACloneThatAnswersOnlyUnicastStreams) {
    Rig& rig = add({.model = "hpsdr1/hermes", .quirks = {.answersOnlyUnicast = true}}, "10.1.0.1/24", "10.1.0.2/24");
    Reader reader(rig.open());
    expectStream(reader);
}

TEST_F(Networks, AHermesLite2InUseIsHintedAt) {
    Rig& rig = add({.model = "hermeslite2"}, "10.1.0.1/24", "10.1.0.2/24");
    const Background other("shortwave-tester stream " + rig.arguments());
    ASSERT_TRUE(rig.reaches("running", 1));
    EXPECT_THAT(failureOf([] { makeDevice(""); }), AllOf(HasSubstr("in use by another host"), HasSubstr("addr=")));
}

TEST_F(Networks, ABroadcastAddressIsAPlainSearchOfThatNetwork) {
    Rig& elsewhere = add({.model = "hermeslite2", .unit = 1}, "10.1.0.1/24", "10.1.0.2/24");
    Rig& rig = add({.model = "hpsdr2/orion2", .unit = 2}, "10.2.0.1/24", "10.2.0.2/24");
    // The emulator complains of a probe with zeros while it runs.
    rig.work([](sim::Panel& panel) { panel.rival = true; });
    const SoapySDR::KwargsList found = findDevices("addr=10.2.0.255");
    ASSERT_EQ(found.size(), 1);
    EXPECT_EQ(found[0].at("addr"), "10.2.0.2");
    EXPECT_EQ(elsewhere.fact("probes"), 0);
    EXPECT_THAT(findDevices("addr=255.255.255.255"), testing::SizeIs(2));
    EXPECT_THAT(failureOf([] { makeDevice("addr=10.2.0.255,protocol=hpsdr1,model=hermes"); }),
                HasSubstr("broadcast address"));
}

TEST_F(Networks, TheCheckJudgesTheLink) {
    add({.model = "hermeslite2", .quirks = {.lossRate = 0.05, .receivers = 1}}, "10.1.0.1/24", "10.1.0.2/24");
    EXPECT_THAT(run("shortwave-util check").output,
                testing::ContainsRegex(
                    "network +" + cardWith("10.1.0.1") +
                    ", round trip [0-9.]+ ms, loss [1-9][0-9.]+%, jitter [0-9.]+ ms: not good enough to transmit"));
}

}  // namespace
}  // namespace shortwave::test
