// In virtual time, so that ten minutes take a moment and no stall of the machine matters.

#include <gmock/gmock.h>

#include <random>

#include "devices/transmit/burst_machine.hpp"
#include "devices/transmit/pacer.hpp"

namespace shortwave::test {
namespace {

struct PacingCase {
    double rate;
    std::size_t packetSamples;
    Duration lead;
    Duration beat;
    std::size_t radioQueue;
};

constexpr PacingCase firstProtocol{48000, 126, 40ms, 4ms, 3000};
constexpr PacingCase secondProtocol{192000, 240, 17ms, 3ms, 4096};

class TenMinutes : public testing::TestWithParam<std::tuple<PacingCase, double, Duration>> {};

TEST_P(TenMinutes, TheRadiosQueueNeitherEmptiesNorOverfills) {
    const auto& [link, ppm, writeLength] = GetParam();
    int events = 0;
    BurstMachine machine([&](BurstEvent) { ++events; });
    machine.activate();
    machine.follow(0, link.rate, link.rate);
    machine.setRules({.rate = link.rate});
    std::unique_ptr<RateConverter> none;
    Pacer pacer;
    pacer.restart(durationOf(static_cast<std::int64_t>(link.packetSamples), link.rate));
    pacer.setLead(link.lead);

    std::minstd_rand random(1);
    const std::vector<Sample> written(samplesIn(writeLength, link.rate), Sample{0.5F, 0});
    std::vector<Sample> packet(link.packetSamples);
    double queued = 0;
    double least = 1e9;
    double most = 0;
    for (Duration now = 0s; now < 600s;) {
        const Duration step = link.beat + Duration(random() % 1'000'000);
        now += step;
        queued = std::max(queued - toSeconds(step) * link.rate * (1 + ppm * 1e-6), 0.0);
        if (now > 1s) least = std::min(least, queued);
        while (machine.store().waiting() < machine.store().depth())
            machine.write({written}, none, Clock::time_point(now + 1h));
        // What the radio sent arrives up to 2 ms late.
        pacer.observe(fromSeconds(toSeconds(now) * (1 + ppm * 1e-6)) - Duration(random() % 2'000'000),
                      Clock::time_point(now + 1h));
        const auto send = [&](const PacketTurn& turn) {
            machine.fill(packet, {Clock::time_point(now + 1h), turn.plays.time_since_epoch() - 1h, turn.afterHole});
            queued += static_cast<double>(packet.size());
            return true;
        };
        pacer.sendDue(send, [&] { return Clock::time_point(now + 1h); });
        most = std::max(most, queued);
    }
    EXPECT_GT(least, toSeconds(link.lead - link.beat - 2ms) * link.rate);
    EXPECT_LT(most, toSeconds(link.lead + 1ms) * link.rate + static_cast<double>(link.packetSamples));
    EXPECT_LT(most, link.radioQueue);
    EXPECT_EQ(machine.phase(), BurstMachine::Phase::Sending);
    EXPECT_EQ(events, 0) << "no underflow";
}

INSTANTIATE_TEST_SUITE_P(Pacing, TenMinutes,
                         testing::Values(std::tuple(firstProtocol, 100.0, 1ms),
                                         std::tuple(firstProtocol, -100.0, 100ms),
                                         std::tuple(secondProtocol, -100.0, 1ms),
                                         std::tuple(secondProtocol, 100.0, 100ms)));

TEST(Pacing, AStallIsNotMadeUpForInABurst) {
    Pacer pacer;
    pacer.restart(1250us);
    pacer.setLead(11250us);
    const auto sentAt = [&](Duration now) {
        int sent = 0;
        pacer.sendDue([&](const PacketTurn&) { return ++sent != 0; }, [&] { return Clock::time_point(now); });
        return sent;
    };
    for (Duration now = 1s; now < 2s; now += 3ms) sentAt(now);
    EXPECT_LE(sentAt(2500ms) + sentAt(2500ms) + sentAt(2500ms), 9) << "no more than the lead";
}

TEST(Pacing, EveryHoleIsKnownAndNothingOverfillsWhereverTheHostStalls) {
    constexpr Duration packetTime = 1250us;
    Pacer pacer;
    pacer.restart(packetTime);
    constexpr Duration lead = 11250us;
    pacer.setLead(lead);
    std::minstd_rand random(1);
    Clock::time_point now(1h);
    Clock::time_point queuedUntil = now;
    const auto perhapsStall = [&] { now += random() % 30 == 0 ? Duration(random() % 20'000'000) : 10us; };
    bool unreported = false;
    int holes = 0;
    int reports = 0;
    int missed = 0;
    Duration most{};
    const auto send = [&](const PacketTurn& turn) {
        reports += turn.afterHole ? 1 : 0;
        missed += unreported && !turn.afterHole ? 1 : 0;
        perhapsStall();
        const bool hole = now > queuedUntil;
        holes += hole ? 1 : 0;
        // The packet that comes late, or the next, must tell of it.
        unreported = hole && !turn.afterHole;
        queuedUntil = std::max(queuedUntil, now) + packetTime;
        most = std::max<Duration>(most, queuedUntil - now);
        return true;
    };
    for (int beat = 0; beat < 20000; ++beat) {
        now += secondProtocol.beat;
        perhapsStall();
        pacer.sendDue(send, [&] { return now; });
    }
    EXPECT_GT(holes, 500);
    EXPECT_EQ(missed, 0);
    EXPECT_LT(reports, holes * 1.1);
    EXPECT_LE(most, lead + 2 * packetTime);
}

}  // namespace
}  // namespace shortwave::test
