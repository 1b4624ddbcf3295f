// In virtual time, so that ten minutes take a moment and no stall of the machine matters.

#include <gmock/gmock.h>

#include <random>

#include "devices/transmit/pacer.hpp"
#include "devices/transmit/transmitter.hpp"

namespace shortwave::test {
namespace {

struct PacingCase {
    double rate;
    std::size_t packetSamples;
    Duration lead;
    Duration beat;
    std::size_t radioQueue;
};

constexpr PacingCase firstProtocol{48000, 126, 31ms, 4ms, 3000};
constexpr PacingCase secondProtocol{192000, 240, 11250us, 3ms, 4096};

Wanted tunedToTransmit(double rate, std::size_t depth) {
    Wanted wanted{.transmit = std::make_shared<BurstQueue>()};
    wanted.tuning.transmitter = {7.1e6, true, Antenna::Ant1, 0, rate, rate};
    wanted.transmit->setDepth(depth);
    return wanted;
}

class TenMinutes : public testing::TestWithParam<std::tuple<PacingCase, double, Duration>> {};

TEST_P(TenMinutes, TheRadiosQueueNeitherEmptiesNorOverfills) {
    const auto& [link, ppm, writeLength] = GetParam();
    Wanted wanted = tunedToTransmit(link.rate, static_cast<std::size_t>(link.rate * 0.15));
    wanted.settings.txTimeoutSeconds = 0;
    Transmitter transmitter;
    transmitter.follow(wanted);
    Pacer pacer;
    pacer.restart(durationOf(static_cast<std::int64_t>(link.packetSamples), link.rate), link.lead);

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
        while (wanted.transmit->awaitRoom(0s) == BurstQueue::Room::Ready) wanted.transmit->push(written, std::nullopt);
        // What the radio sent arrives up to 2 ms late.
        pacer.observe(fromSeconds(toSeconds(now) * (1 + ppm * 1e-6)) - Duration(random() % 2'000'000),
                      Clock::time_point(now + 1h));
        const auto send = [&](const PacketTurn& turn) {
            transmitter.fill(packet, turn.plays.time_since_epoch() - 1h, turn.afterHole);
            queued += static_cast<double>(packet.size());
            return true;
        };
        pacer.sendDue(send, [&] { return Clock::time_point(now + 1h); });
        most = std::max(most, queued);
    }
    EXPECT_GT(least, static_cast<double>(link.radioQueue) / 5);
    EXPECT_LT(most, static_cast<double>(link.radioQueue) * 0.7);
    EXPECT_TRUE(transmitter.keyed());
    EXPECT_FALSE(wanted.transmit->awaitEvent(0s)) << "no underflow";
}

INSTANTIATE_TEST_SUITE_P(Pacing, TenMinutes,
                         testing::Values(std::tuple(firstProtocol, 100.0, 1ms),
                                         std::tuple(firstProtocol, -100.0, 100ms),
                                         std::tuple(secondProtocol, -100.0, 1ms),
                                         std::tuple(secondProtocol, 100.0, 100ms)));

TEST(Pacing, AStallIsNotMadeUpForInABurst) {
    Pacer pacer;
    pacer.restart(1250us, 11250us);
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
    pacer.restart(packetTime, secondProtocol.lead);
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
    EXPECT_LE(most, secondProtocol.lead + 2 * packetTime);
}

Wanted withLongBurst() {
    Wanted wanted = tunedToTransmit(48000, 48000);
    wanted.transmit->push(std::vector<Sample>(40000, 1), std::nullopt);
    return wanted;
}

TEST(Pacing, AQueueThatKeyingEmptiesDoesNotLengthenTheTimeLimit) {
    Wanted wanted = withLongBurst();
    wanted.settings.txTimeoutSeconds = 0.3;
    Transmitter transmitter;
    transmitter.follow(wanted);
    std::vector<Sample> packet(48);
    Duration onAir{};
    for (Duration now = 0s; now < 500ms; now += 1ms) {
        transmitter.fill(packet, now + (transmitter.hasKeyed() ? 1ms : 60ms), false);
        if (packet.front() != Sample{}) onAir += 1ms;
    }
    EXPECT_GT(onAir, 250ms);
    EXPECT_LE(onAir, 300ms);
}

TEST(Pacing, AnEmptiedQueueIsReportedAndAStallThatTheRadiosWatchdogMayHaveSeenLatches) {
    const Wanted wanted = withLongBurst();
    Transmitter transmitter;
    transmitter.follow(wanted);
    std::vector<Sample> packet(48);
    for (Duration now = 0s; now < 100ms; now += 1ms) transmitter.fill(packet, now + 10ms, false);
    ASSERT_TRUE(transmitter.keyed());
    EXPECT_FALSE(wanted.transmit->awaitEvent(0s));
    transmitter.fill(packet, 110100us, true);
    EXPECT_EQ(wanted.transmit->awaitEvent(0s).value_or(BurstEvent{BurstEvent::Kind::Ended}).kind,
              BurstEvent::Kind::Underflow);
    transmitter.fill(packet, 2s, true);
    EXPECT_FALSE(transmitter.keyed());
    EXPECT_EQ(wanted.transmit->awaitRoom(0s), BurstQueue::Room::Latched);
}

}  // namespace
}  // namespace shortwave::test
