// What a network does to packets, on every network model.

#include <algorithm>
#include <latch>
#include <sstream>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

using enum Fault::Kind;

ROW_SUITE(Faults, !row.onUsb());

Channels upToTwo(const Row& row) {
    return row.receivers > 1 ? Channels{0, 1} : Channels{0};
}

// Lets a fault happen, and reads on well past it.
void suffer(Rig& rig, Reader& reader, CountAudit& audit, const Fault& fault) {
    rig.radio.inject(fault);
    reader.feed(audit, [&] { return !rig.radio.faultsPending(); });
    const long long until = rig->getHardwareTime() + 70'000'000;
    for (long long time = 0; time < until;) {
        const Chunk chunk = reader.next();
        if (chunk.code == SOAPY_SDR_OVERFLOW) audit.overflow();
        if (chunk.code <= 0) continue;
        audit.samples(time = chunk.time,
                      std::vector<std::span<const Sample>>(chunk.channels.begin(), chunk.channels.end()));
    }
    ASSERT_EQ(audit.problem, "");
}

TEST_P(Faults, LossIsExactAndEverythingElseIsRepaired) {
    rig.setCounting();
    Reader reader(open(), upToTwo(row));
    CountAudit audit = reader.audit();
    reader.feed(audit, 30ms);
    for (const Fault& fault :
         {Fault{Repeat}, Fault{Delay, 1}, Fault{Delay, 2}, Fault{Stray, 20000}, Fault{Stray, 9}, Fault{Mangle}})
        suffer(rig, reader, audit, fault);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
    EXPECT_TRUE(eventually([&] { return rig.sensor("bad_packets") == (row.is("hpsdr2") ? 6 : 3); }))
        << rig.sensor("bad_packets");

    std::int64_t lost = 0;
    for (const Fault& fault : {Fault{Drop, 1}, Fault{Drop, 5}, Fault{Delay, 6}}) {
        const std::size_t before = audit.gaps.size();
        suffer(rig, reader, audit, fault);
        reader.feedPastGap(audit, before + 1);
        ASSERT_EQ(audit.gaps.size(), before + 1);
        EXPECT_EQ(audit.gaps.back().byTime, audit.gaps.back().byCount);
        const int beside = row.packetsSpoiltBeside();
        EXPECT_EQ(audit.gaps.back().byCount, audit.gaps.front().byCount / (1 + beside) *
                                                 (static_cast<int>(fault.kind == Drop ? fault.amount : 1) + beside));
        lost += audit.gaps.back().byCount;
    }
    EXPECT_GT(lost, 0);
    EXPECT_EQ(rig.sensor("lost_samples"), lost);
}

TEST_P(Faults, GapsCanBeFilledWithExactlyAsManyZeros) {
    rig.setCounting();
    Reader reader(open(), {0}, "gaps=zeros");
    const Chunk first = reader.next(1);
    const std::uint64_t firstCount = CountAudit::countOf(first.channels[0][0]);
    rig.radio.inject({Drop, 3});
    std::uint64_t position = 1;
    std::size_t zeros = 0;
    for (bool resumed = false; !resumed;) {
        const Chunk chunk = reader.next(700);
        ASSERT_GT(chunk.code, 0);
        ASSERT_EQ(samplesIn(Duration(chunk.time - first.time), reader.rate()), position);
        for (const Sample sample : chunk.channels[0]) {
            ASSERT_TRUE(sample == Sample{} || sample == sim::countingSample(firstCount + position, 0));
            zeros += sample == Sample{} ? 1 : 0;
            resumed = zeros != 0 && sample != Sample{};
            ++position;
        }
    }
    EXPECT_EQ(rig.sensor("lost_samples"), zeros);
}

TEST_P(Faults, NumbersThatLeapCostOneOverflowAndWrapWithoutAny) {
    rig.setCounting();
    Reader reader(open(), upToTwo(row));
    CountAudit audit = reader.audit();
    reader.feed(audit, 30ms);
    std::uint64_t period = std::uint64_t{1} << (row.is("hpsdr1/hermeslite2") ? 20U : 32U);
    if (row.is("rfspace")) period = 65535;
    for (const std::uint64_t number : {period / 3, period / 3 * 2, period - 8}) {
        const std::size_t before = audit.gaps.size();
        // A Saturn is restarted after a leap, and from a count near 0 the last one would only be a few repeats.
        if (row.is("hpsdr2/saturn")) reader.feed(audit, 400ms);
        suffer(rig, reader, audit, {Renumber, number});
        reader.feedPastGap(audit, before + 1);
        EXPECT_LT(audit.gaps.back().byTime, 5 * reader.rate()) << "a giant gap";
    }
    reader.feed(audit, 200ms);
    EXPECT_EQ(audit.gaps.size(), 3);
    // As after a quick reboot.
    suffer(rig, reader, audit, {Renumber, period - 5000});
    reader.feedPastGap(audit, 4);
    EXPECT_EQ(audit.gaps.size(), 4);
}

TEST_P(Faults, PacketsHeldUpOnTheWayAreNotTakenForThoseOfANewRate) {
    rig.setCounting();
    Reader reader(open(), upToTwo(row));
    const auto rates = rig->listSampleRates(rx, 0);
    reader.collect(3000);
    std::latch stalled(1);
    const std::jthread stall([&] {
        rig.radio.with([&](World& /*world*/) {
            std::this_thread::sleep_for(20ms);
            stalled.count_down();
            std::this_thread::sleep_for(200ms);
        });
    });
    stalled.wait();
    rig->setSampleRate(
        rx, 0, *std::ranges::find_if(rates, [&](double rate) { return rate > 40000 && rate != reader.rate(); }));
    CountAudit audit = reader.audit();
    reader.feed(audit, 100ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
}

ROW_SUITE(Strangers, row.typical && !row.onUsb());

TEST_P(Strangers, DatagramsFromAnotherAddressAreCountedAndIgnored) {
    SKIP_UNLESS_ISOLATED();
    rig.setCounting();
    Reader reader(open());
    CountAudit audit = reader.audit();
    // Well-formed for one protocol or another, and numbered as if they came next.
    std::vector<Bytes> packets{Bytes(1032, 0x7F), Bytes(1444), Bytes(1444), Bytes(8216)};
    writeBig(packets[0], 0, 7, 0xEFFE0106000000);
    writeBig(packets[1], 12, 4, 0x001800EE);
    writeBig(packets[2], 0, 2, 0xA485);
    writeBig(packets[3], 0, 7, 0x1C501820524701);
    sim::Port sameRole({Address{0x7F000042}, row.is("hpsdr2") ? std::uint16_t{1035} : std::uint16_t{1024}});
    std::istringstream ports(run("ss -Huan src 0.0.0.0 | sed 's/.*0.0.0.0:\\([0-9][0-9]*\\) .*/\\1/'").output);
    for (std::uint16_t port = 0; ports >> port;) {
        for (int copy = 0; copy < 4; ++copy) {
            for (const Bytes& packet : packets) sameRole.send({localHost, port}, packet);
        }
    }
    reader.feed(audit, [&] { return rig.sensor("bad_packets") >= 16; });
    reader.feed(audit, 400ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
}

}  // namespace
}  // namespace shortwave::test
