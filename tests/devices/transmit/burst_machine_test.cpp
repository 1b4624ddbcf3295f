// In virtual time: a radio that takes 48 samples every millisecond, and a writer.

#include <gmock/gmock.h>

#include <random>

#include "devices/transmit/burst_machine.hpp"

namespace shortwave::test {
namespace {

using Kind = BurstEvent::Kind;
using Phase = BurstMachine::Phase;
using Write = BurstStore::Write;

constexpr double airRate = 48000;
constexpr std::size_t perMs = 48;

// Sends each sample six times, and holds the last 200 back.
class Repeater final : public RateConverter {
public:
    void process(std::span<const Sample> in, std::vector<Sample>& out) override {
        held_.insert(held_.end(), in.begin(), in.end());
        release(held_.size() - std::min<std::size_t>(held_.size(), 200), out);
    }
    void finish(std::vector<Sample>& out) override { release(held_.size(), out); }

private:
    void release(std::size_t count, std::vector<Sample>& out) {
        for (std::size_t i = 0; i < count; ++i) out.insert(out.end(), 6, held_[i]);
        held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(count));
    }
    std::vector<Sample> held_;
};

// Samples are numbered from 1 as they are written.
class Bursting : public testing::Test {
protected:
    Bursting() {
        machine.activate();
        setRate(airRate);
        machine.setRules(rules);
    }

    [[nodiscard]] Clock::time_point host() const { return Clock::time_point(now + 1h); }
    void setRate(double rate) { machine.follow(0, streamRate = rate, airRate); }

    // False if it was refused.
    bool write(std::size_t count, bool ends = false, std::optional<Duration> start = {}) {
        std::vector<Sample> samples(count);
        machine.beginCall(host());
        const bool admitted = count == 0 || machine.admits(host());
        for (Sample& sample : samples) sample = admitted ? static_cast<float>(++written) : 0;
        std::unique_ptr<RateConverter> spare = std::make_unique<Repeater>();
        if (admitted) machine.write({samples, start, ends}, spare, host());
        machine.endCall(durationOf(std::ssize(samples), streamRate), ends, host());
        return admitted;
    }

    void run(Duration length) {
        for (const Duration end = now + length; now < end; now += 1ms) {
            std::array<Sample, perMs> packet;
            const bool wasKeyed = keyed();
            machine.setRules(rules);
            machine.fill(packet, {host(), now});
            if (keyed() != wasKeyed) (keyed() ? keyedAt : unkeyedAt).push_back(now);
            for (std::size_t i = 0; i < perMs; ++i) {
                if (packet.at(i) == Sample{}) continue;
                ASSERT_TRUE(wasKeyed && keyed());
                sent.push_back({static_cast<std::size_t>(packet.at(i).real()),
                                now + durationOf(static_cast<std::int64_t>(i), airRate)});
            }
        }
    }

    [[nodiscard]] bool keyed() const { return BurstMachine::isKeyed(machine.phase()); }
    [[nodiscard]] auto count(Kind kind) const { return std::ranges::count(events, kind, &BurstEvent::kind); }
    [[nodiscard]] Duration timeOf(std::size_t number) const {
        const auto sample = std::ranges::find(sent, number, &Sent::number);
        return sample == sent.end() ? Duration::max() : sample->time;
    }

    struct Sent {
        std::size_t number;
        Duration time;
    };
    Duration now{};
    BurstMachine::Rules rules{.rate = airRate};
    std::vector<BurstEvent> events;
    BurstMachine machine{[this](BurstEvent event) { events.push_back(event); }};
    double streamRate = 0;
    std::size_t written = 0;
    std::vector<Sent> sent;
    std::vector<Duration> keyedAt;
    std::vector<Duration> unkeyedAt;
};

TEST_F(Bursting, RelaysAndKeyKeepTheirDistanceFromTheSignal) {
    write(480, true);
    run(109ms);
    EXPECT_THAT(keyedAt, testing::ElementsAre(15ms));
    EXPECT_EQ(timeOf(1), 35ms);
    EXPECT_THAT(unkeyedAt, testing::ElementsAre(105ms));
    EXPECT_EQ(machine.phase(), Phase::SwitchingBack);
    EXPECT_EQ(count(Kind::Ended), 0);
    run(12ms);
    EXPECT_EQ(machine.phase(), Phase::Idle);
    EXPECT_EQ(count(Kind::Ended), 1);
}

TEST_F(Bursting, AWriterThatStopsIsUnkeyedAfterATenthOfASecondAndATail) {
    write(480);
    run(1s);
    EXPECT_THAT(unkeyedAt, testing::ElementsAre(45ms + 100ms + 25ms));
    EXPECT_EQ(count(Kind::Underflow), 1);
}

TEST_F(Bursting, AHoleIsReportedOnceWhoeverNoticesIt) {
    write(48000);
    run(100ms);
    std::array<Sample, perMs> packet;
    machine.fill(packet, {host(), now, true});
    machine.noteUnderrun();
    EXPECT_EQ(count(Kind::Underflow), 1);
    run(200ms);
    machine.noteUnderrun();
    EXPECT_EQ(count(Kind::Underflow), 2);
}

TEST_F(Bursting, AWriterThatEndsEveryWriteIsOneKeyingAndCannotLiftTheLatch) {
    rules.timeLimit = 1s;
    for (int i = 0; i < 500; ++i) {
        write(480, true);
        run(10ms);
    }
    EXPECT_THAT(keyedAt, testing::SizeIs(1));
    EXPECT_EQ(sent.back().time - sent.front().time, durationOf(std::ssize(sent) - 1, airRate)) << "without a gap";
    EXPECT_LE(sent.back().time, keyedAt[0] + 1s);
    EXPECT_EQ(machine.fault(), Fault::Timeout);
    // Nor can one that ends each in a call of its own, or that writes a second at a time.
    for (int i = 0; i < 5; ++i) {
        EXPECT_FALSE(write(48000));
        write(0, true);
        run(1s);
    }
    run(600ms);
    EXPECT_TRUE(write(480, true)) << "after a pause";
}

TEST_F(Bursting, TheTimeLimitRunsOnThroughShortBreaksAndChatterStops) {
    rules.timeLimit = 2s;
    for (int i = 0; i < 50; ++i) {
        write(480, true);
        run(200ms);
    }
    EXPECT_THAT(keyedAt, testing::SizeIs(2));
    EXPECT_EQ(machine.fault(), Fault::Timeout);
    machine.deactivate();
    machine.activate();
    for (int i = 0; i < 50; ++i) {
        EXPECT_TRUE(write(4800, true));
        run(1s);
    }
}

TEST_F(Bursting, AWriterThatWaitsForEachEndMeetsTheTimeLimitToo) {
    rules.timeLimit = 2s;
    for (int i = 0; i < 50 && write(4800, true); ++i) {
        while (count(Kind::Ended) <= i && machine.fault() == Fault::None) run(1ms);
    }
    EXPECT_EQ(machine.fault(), Fault::Timeout);
}

TEST_F(Bursting, AQueueThatKeyingEmptiesDoesNotLengthenTheTimeLimit) {
    rules.timeLimit = 300ms;
    write(40000);
    run(20ms);
    now -= 60ms;
    run(1s);
    EXPECT_THAT(sent.size(), testing::AllOf(testing::Gt(250 * perMs), testing::Le(300 * perMs)));
}

TEST_F(Bursting, ALatchNeedsTheCauseGoneAndTheBurstEnded) {
    write(4800);
    run(50ms);
    machine.setCause(Fault::Inhibit, true);
    run(100ms);
    EXPECT_FALSE(keyed());
    EXPECT_FALSE(write(48, true));
    EXPECT_FALSE(write(48)) << "the cause stands";
    machine.setCause(Fault::Inhibit, false);
    run(10s);
    EXPECT_FALSE(write(48)) << "the burst is open";
    EXPECT_EQ(machine.fault(), Fault::Inhibit);
    write(0, true);
    EXPECT_TRUE(write(48));
}

TEST_F(Bursting, AfterAStallOrBesideARivalTheKeyIsUpAtOnce) {
    for (const Fault fault : {Fault::Stall, Fault::Rival, Fault::Outage}) {
        write(4800);
        run(50ms);
        ASSERT_TRUE(keyed());
        machine.trip(fault);
        EXPECT_FALSE(keyed());
        EXPECT_EQ(machine.fault(), fault);
        run(1s);
        machine.lift();
    }
}

TEST_F(Bursting, ABurstWaitsForTheSettingsThatItWasWrittenUnder) {
    machine.follow(7, airRate, airRate);
    write(48, true);
    run(1s);
    EXPECT_THAT(keyedAt, testing::IsEmpty());
    rules.revision = 7;
    run(1s);
    EXPECT_THAT(sent, testing::SizeIs(48));
}

TEST_F(Bursting, WhatTheConverterHoldsGoesAtOnce) {
    setRate(8000);
    write(16);
    run(300ms);
    EXPECT_THAT(sent, testing::SizeIs(96));
    machine.finish();
    run(1s);
    EXPECT_THAT(keyedAt, testing::SizeIs(1));
}

TEST_F(Bursting, ALaterTimeEndsTheOpenBurstAndItsOwnTimeContinuesIt) {
    write(2400);
    write(2400, false, 1300ms);
    write(2400, false, 1350ms);
    write(2400, true, 1300ms);
    run(2s);
    EXPECT_EQ(timeOf(2401), 1300ms);
    EXPECT_EQ(timeOf(7201), 1400ms);
    EXPECT_THAT(keyedAt, testing::SizeIs(2));
}

TEST_F(Bursting, TimedBurstsAreOnTimeHoweverCloseAndCloseOnesAreOneKeying) {
    for (Duration gap = 0ms; gap < 600ms; gap += 6500us) {
        keyedAt.clear();
        const Duration second = now + 110ms + gap;
        write(480, true, now + 100ms);
        write(480, true, second);
        run(1500ms);
        EXPECT_EQ(timeOf(written - 479), second);
        if (gap <= 250ms) EXPECT_THAT(keyedAt, testing::SizeIs(1));
        if (gap >= 400ms) EXPECT_THAT(keyedAt, testing::SizeIs(2));
    }
    EXPECT_EQ(count(Kind::Late), 0);
    EXPECT_EQ(count(Kind::Ended), written / 480);
}

TEST_F(Bursting, TheRestOfALateBurstIsDroppedUntilAPause) {
    run(1s);
    write(2400, false, 900ms);
    for (int i = 0; i < 5; ++i) {
        run(50ms);
        write(2400);
    }
    run(1s);
    EXPECT_THAT(keyedAt, testing::IsEmpty());
    EXPECT_EQ(count(Kind::Late), 1);
    write(48, true);
    run(1s);
    EXPECT_THAT(sent, testing::SizeIs(48));
}

TEST_F(Bursting, ATimeWithoutSamplesIsKeptAndKeysNothingByItself) {
    write(0, false, 1s);
    run(100ms);
    write(48, true);
    write(0, false, 2s);
    run(3s);
    EXPECT_EQ(timeOf(1), 1s);
    EXPECT_THAT(keyedAt, testing::SizeIs(1));
}

TEST_F(Bursting, SamplesInTheConverterDoNotLendTheirTimeToTheNextBurst) {
    setRate(8000);
    write(16, false, 200ms);
    run(1s);
    write(800, true, 1200ms);
    run(1s);
    EXPECT_EQ(timeOf(1), 200ms);
    EXPECT_EQ(timeOf(17), 1200ms);
}

TEST_F(Bursting, ATimedBurstThatCannotBeOnTimeIsReported) {
    for (const auto& cut : std::vector<std::function<void()>>{[&] { rules.held = true; },
                                                              [&] { machine.follow(0, airRate, 2 * airRate); }}) {
        write(4800, false, now + 100ms);
        run(150ms);
        cut();
        run(50ms);
        const std::size_t before = sent.size();
        rules.held = false;
        setRate(airRate);
        write(4800, true);
        run(1s);
        EXPECT_EQ(sent.size(), before);
        EXPECT_EQ(events.back().kind, Kind::Late);
    }
    EXPECT_EQ(count(Kind::Late), 2);
    write(48, true, now + 5s);
    machine.setCause(Fault::Outage, true);
    EXPECT_EQ(count(Kind::Late), 3);
}

class AnyBursts : public Bursting, public testing::WithParamInterface<unsigned> {
protected:
    unsigned below(unsigned limit) { return static_cast<unsigned>(random() % limit); }

    // A few pieces, with one time or none.
    void writeBurst() {
        const auto start =
            below(2) == 0 ? std::optional(std::max(now - 50ms, lastTimedEnd) + below(400) * 1ms) : std::nullopt;
        const std::size_t first = written + 1;
        // The last burst may be open, and a time that falls within it would only continue it.
        if (start) write(0, true);
        bool whole = true;
        for (unsigned pieces = 1 + below(4), piece = 0; piece < pieces; ++piece)
            whole = write(8 * below(200), piece + 1 == pieces && (start || below(4) != 0),
                          piece == 0 ? start : std::nullopt) &&
                    whole;
        if (!start || !whole) return;
        for (std::size_t number = first; number <= written; ++number)
            due[number] = *start + durationOf(static_cast<std::int64_t>(number - first), streamRate);
        lastTimedEnd = *start + durationOf(static_cast<std::int64_t>(written + 1 - first), streamRate);
    }

    void step() {
        const Phase before = machine.phase();
        run(1ms);
        const Duration lastSignal = sent.empty() ? -1h : sent.back().time;
        if (keyed() && !BurstMachine::isKeyed(before)) {
            ASSERT_NE(machine.store().front(), nullptr) << "keyed without samples";
            ASSERT_FALSE(rules.held);
            ASSERT_EQ(machine.fault(), Fault::None);
            ASSERT_GT(now - idleAt, rules.times.switchOver) << "the relays had not settled";
        }
        if (keyed()) ASSERT_LT(now - std::max(lastSignal, keyedAt.back()), 1s) << "keyed without samples";
        if (keyed() && machine.phase() != Phase::Tail) ASSERT_LE(now - keyedAt.back(), rules.timeLimit + 2ms);
        if (!keyed() && BurstMachine::isKeyed(before)) ASSERT_GE(now - lastSignal, rules.times.tail);
        if (machine.phase() != Phase::Idle) return;
        if (!unkeyedAt.empty()) ASSERT_GE(now - unkeyedAt.back(), rules.times.switchBack) << "a relay moved under RF";
        idleAt = now;
    }

    std::minstd_rand random{GetParam()};
    std::map<std::size_t, Duration> due;
    Duration lastTimedEnd{};
    Duration idleAt = -1ms;
};

TEST_P(AnyBursts, KeyOnlyWithSamplesInTimeAndLoseNothingUnreported) {
    rules.timeLimit = 700ms;
    setRate(GetParam() % 2 == 0 ? airRate : 8000);
    const std::size_t repeats = GetParam() % 2 == 0 ? 1 : 6;
    // For each report of a loss: how much had been written by then.
    std::vector<std::size_t> losses;
    for (int round = 0; round < 150 && !HasFailure(); ++round) {
        const unsigned what = round < 145 ? below(20) : 20;
        if (what < 12 && machine.store().waiting() < machine.store().depth()) writeBurst();
        if (what == 12) machine.trip(Fault::Swr);
        if (what == 13) machine.deactivate();
        machine.activate();
        rules.held = what == 14;
        for (unsigned wait = what == 20 ? 1000 : below(below(4) == 0 ? 900 : 60); wait > 0 && !HasFailure(); --wait)
            step();
        losses.resize(static_cast<std::size_t>(count(Kind::Late) + count(Kind::Dropped)), written);
    }
    EXPECT_EQ(machine.phase(), Phase::Idle);
    EXPECT_GT(sent.size(), written * repeats / 10);

    std::size_t last = 0;
    std::size_t copies = repeats;
    auto loss = losses.begin();
    sent.push_back({written + 1, {}});
    for (const Sent& sample : sent) {
        if (sample.number == last) {
            ASSERT_LE(++copies, repeats) << "sent twice";
            continue;
        }
        ASSERT_GT(sample.number, last) << "out of order";
        if (sample.number != last + 1 || copies != repeats) {
            loss = std::lower_bound(loss, losses.end(), last);
            ASSERT_NE(loss++, losses.end()) << "lost unreported, after " << last;
        }
        if (due.contains(sample.number))
            ASSERT_LT(std::chrono::abs(sample.time - due[sample.number]), 600us) << sample.number;
        last = sample.number;
        copies = 1;
    }
}

INSTANTIATE_TEST_SUITE_P(Seeded, AnyBursts, testing::Range(1U, 9U));

TEST(Latching, AWriterThatSleepsThroughEachLongPacketHasNotPaused) {
    Latch latch;
    const Clock::time_point began;
    latch.noteWrite(10s, true, began);
    latch.trip(shortwave::Fault::Timeout);
    EXPECT_FALSE(latch.noteCall(began + 10s));
    EXPECT_TRUE(latch.noteCall(began + 11s));
}

}  // namespace
}  // namespace shortwave::test
