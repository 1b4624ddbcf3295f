// One search for every radio, across veth pairs.

#include <fmt/format.h>

#include <algorithm>
#include <list>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

class Search : public testing::Test {
protected:
    void SetUp() override { SKIP_UNLESS_ISOLATED(); }

    Rig& add(const std::string& model, const std::string& ours, const std::string& theirs) {
        OtherHost& host = hosts.emplace_back();
        host.link(ours, theirs);
        const Address address = Address::parse(theirs.substr(0, theirs.find('/'))).value_or(localHost);
        host.inside([&] {
            rigs.emplace_back(sim::Config{
                .model = model, .address = address, .unit = static_cast<unsigned>(rigs.size() + 1), .counting = true});
        });
        return rigs.back();
    }

    static std::vector<std::string> addressesOf(const SoapySDR::KwargsList& radios) {
        std::vector<std::string> addresses;
        for (const auto& radio : radios) addresses.push_back(radio.at("protocol") + " " + radio.at("addr"));
        return addresses;
    }

    std::list<OtherHost> hosts;
    std::list<Rig> rigs;
};

TEST_F(Search, SixInterfacesAtOnceEachRadioOnceAndAlwaysTheSame) {
    add("hpsdr1/hermes", "10.1.0.1/24", "10.1.0.2/24");
    // This board hears a subnet's broadcast only if it ends in 255.
    add("hpsdr2/orion2", "10.2.0.1/26", "10.2.0.2/26");
    add("saturn", "10.3.4.1/22", "10.3.6.9/22");
    add("hermeslite2", "169.254.1.1/16", "169.254.19.221/16");
    add("netsdr", "10.5.0.1/24", "10.5.0.2/24");
    add("tangerine", "10.6.0.1/24", "10.6.0.2/24");
    const SoapySDR::KwargsList found = findDevices("");
    EXPECT_THAT(addressesOf(found), ElementsAre("hpsdr1 10.1.0.2", "hpsdr2 10.2.0.2", "hpsdr2 10.3.6.9",
                                                "rfspace 10.5.0.2", "tangerine 10.6.0.2", "hpsdr1 169.254.19.221"));
    for (int again = 0; again < 3; ++again) EXPECT_EQ(findDevices(""), found);
    EXPECT_EQ(findDevices("protocol=hpsdr2").size(), 2);
    for (const char* serial : {"00:1C:C0:A2:00:02", "00-1c-c0-a2-00-02", "001cc0a20002"})
        EXPECT_THAT(addressesOf(findDevices(fmt::format("serial={}", serial))), ElementsAre("hpsdr2 10.2.0.2"));

    // An address is asked on its own interface only.
    const double probes = rigs.back().fact("probes");
    EXPECT_THAT(addressesOf(findDevices("addr=10.1.0.2")), ElementsAre("hpsdr1 10.1.0.2"));
    EXPECT_EQ(rigs.back().fact("probes"), probes);
}

TEST_F(Search, RadiosSideBySideStreamAtOnceAndASearchCostsThemNothing) {
    Rig& second = add("hpsdr2/orion2", "10.1.0.1/24", "10.1.0.2/24");
    ASSERT_EQ(failureOf([&] {
                  hosts.back().inside([&] {
                      run("ip address add 10.1.0.3/24 dev $(ls /proc/net/dev_snmp6 2>/dev/null | grep far || ip -o "
                          "link | grep -o 'far[0-9]*')");
                      rigs.emplace_back(
                          sim::Config{.model = "hermeslite2", .address = {0x0A010003}, .unit = 9, .counting = true});
                  });
              }),
              "");
    Rig& first = rigs.back();
    const SoapySDR::KwargsList found = findDevices("");
    ASSERT_EQ(found.size(), 2);
    Reader one(second.open());
    const double probes = second.fact("probes");
    EXPECT_EQ(findDevices(""), found);
    Reader two(first.open());
    std::array audits{one.audit(), two.audit()};
    for (int round = 0; round < 3; ++round) {
        EXPECT_EQ(findDevices(""), found);
        one.feed(audits[0], 450ms);
        two.feed(audits[1], 300ms);
    }
    EXPECT_EQ(second.fact("probes"), probes);
    EXPECT_EQ(audits[0].gaps.size() + audits[1].gaps.size(), 0);
}

TEST_F(Search, AFloodOfRepliesIsCappedAndCleanedAndTheSearchStillEnds) {
    const Rig real(sim::Config{.model = "hermeslite2", .address = {0x7F000002}});
    std::atomic<bool> flooding = true;
    std::thread flood([&] {
        sim::Port port({Address{0x7F000063}, 0});
        Bytes reply(103);
        writeLittle(reply, 0, 5, 0x01A55A0067);
        std::copy_n("Evil,x=\"\n\x1b[2J!!!", 16, &reply[5]);
        writeLittle(reply, 53, 2, 50000);
        for (std::uint32_t serial = 0; flooding; ++serial) {
            std::ranges::copy(fmt::format("{:08x}", serial), &reply[21]);
            writeLittle(reply, 37, 4, 0x7F100000 + serial % 5000);
            port.send({localHost, 48322}, reply);
        }
    });
    const SoapySDR::KwargsList found = findDevices("");
    flooding = false;
    flood.join();
    EXPECT_THAT(found.size(), testing::AllOf(testing::Gt(1), testing::Le(17)));
    EXPECT_THAT(addressesOf(found), Contains("hpsdr1 127.0.0.2"));
    for (const auto& radio : found) EXPECT_EQ(radio.at("label").find_first_of(",=\"\n\x1b"), std::string::npos);
}

}  // namespace
}  // namespace shortwave::test
