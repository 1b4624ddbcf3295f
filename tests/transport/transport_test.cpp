#include <deque>

#include "tests/support/rig.hpp"
#include "transport/base/text.hpp"
#include "transport/net/batched_receiver.hpp"
#include "transport/os/sockets.hpp"
#include "transport/samples/old_run.hpp"

namespace shortwave::test {
namespace {

TEST(Udp, DeliversInOrderWithTheSenderWhetherWokenOrDrained) {
    EventLoop loop;
    std::vector<std::size_t> sizes;
    UdpSocket sender(loop, {.local = {localHost, 0}}, [](std::span<const Datagram>) {});
    UdpSocket receiver(loop, {.local = {localHost, 0}, .longestDatagram = 100, .batchSize = 4},
                       [&](std::span<const Datagram> batch) {
                           for (const Datagram& datagram : batch) {
                               EXPECT_EQ(datagram.source, sender.local());
                               sizes.push_back(datagram.bytes.size());
                           }
                       });
    for (const std::size_t size : {1, 2, 3, 4, 5, 0, 500}) sender.send(receiver.local(), Bytes(size));
    ASSERT_TRUE(loop.runUntil([&] { return sizes.size() == 7; }, patience));
    EXPECT_THAT(sizes, ElementsAre(1, 2, 3, 4, 5, 0, 100));

    receiver.wakeOnArrival(false);
    sender.send(receiver.local(), Bytes(9));
    loop.runFor(20ms);
    EXPECT_EQ(sizes.size(), 7);
    EXPECT_TRUE(eventually([&] {
        receiver.drain();
        return sizes.size() == 8;
    }));
}

TEST(Udp, SeparatedSourcesEachHaveTheWholeBufferAndOthersAreStillHeard) {
    if (!sharedPortsSortBySource()) GTEST_SKIP() << "this system has one buffer a port";
    EventLoop loop;
    std::map<std::uint16_t, std::size_t> heard;
    UdpSocket receiver(loop, {.local = {localHost, 0}}, [&](std::span<const Datagram> batch) {
        for (const Datagram& datagram : batch) EXPECT_EQ(datagram.bytes[0], heard[datagram.source.port]++);
    });
    std::deque<UdpSocket> senders;
    std::vector<Endpoint> sources;
    while (sources.size() < 11)
        sources.push_back(senders.emplace_back(loop, UdpOptions{{localHost, 0}}, UdpSocket::Handler{}).local());
    receiver.separate(std::span(sources).first(10));
    receiver.requestReceiveBuffer(std::size_t{104} * 1024);
    // Seven times what one buffer holds.
    for (Byte number = 0; number < 60; ++number) {
        for (UdpSocket& sender : senders) sender.send(receiver.local(), Bytes(1444, number));
    }
    const auto total = [&] { return std::ranges::count_if(heard, [](auto entry) { return entry.second == 60; }); };
    EXPECT_TRUE(loop.runUntil([&] { return total() == 11 || receiver.overruns() != 0; }, patience));
    EXPECT_EQ(receiver.overruns(), 0);
    EXPECT_THAT(failureOf([&] { UdpSocket(loop, {.local = receiver.local(), .shareAddress = true}, {}); }),
                HasSubstr("cannot listen"));
}

TEST(Threads, AGuestTakesTheBeatAndTheLoopStandsInWhenItStopsComing) {
    EventLoop loop;
    SharedBeat beat(loop);
    std::atomic<int> byGuest = 0;
    std::atomic<int> byLoop = 0;
    const auto work = [&, home = std::this_thread::get_id()](const SharedBeat::Enough&) {
        ++(std::this_thread::get_id() == home ? byLoop : byGuest);
        return true;
    };
    beat.start(work, 1ms, 20ms);
    EXPECT_FALSE(beat.nextTurn());
    beat.admitGuests(true);
    {
        const std::jthread guest([&](const std::stop_token& stop) {
            for (; !stop.stop_requested(); beat.takeTurn(SharedBeat::Enough(false)))
                std::this_thread::sleep_until(beat.nextTurn().value_or(Clock::now()));
        });
        EXPECT_TRUE(loop.runUntil([&] { return byGuest > 100 + 2 * byLoop; }, patience));
    }
    EXPECT_TRUE(loop.runUntil([&, enough = byLoop + 20] { return byLoop > enough; }, patience));
}

TEST(Draining, ASmallSocketBufferShortensThePeriod) {
    const TrafficPlan saturn{64500, 1444, 4ms, 0};
    EXPECT_EQ(BatchedReceiver::drainPeriod(saturn, std::size_t{4096} * 1024), 4ms);
    EXPECT_NEAR(toSeconds(BatchedReceiver::drainPeriod(saturn, std::size_t{208} * 1024)), 0.001, 0.0001);
}

TEST(EventLoop, AStallLongerThanThePatienceDoesNotEndAWait) {
    EventLoop loop;
    int beats = 0;
    Timer timer(loop, [&] {
        if (beats++ == 0) std::this_thread::sleep_for(1100ms);
    });
    timer.every(1ms);
    EXPECT_TRUE(loop.await([&] { return beats >= 8; }, 1s));
    EXPECT_FALSE(loop.await([] { return false; }, 120ms));
}

TEST(Stragglers, AreToldFromTheNewRun) {
    OldRun oldRun;
    Clock::time_point now;
    const auto isOld = [&](std::uint64_t number) { return oldRun.includes(number, [&] { return now; }); };
    EXPECT_FALSE(isOld(500));
    oldRun.end();
    now += 1h;
    EXPECT_TRUE(isOld(501));
    EXPECT_TRUE(isOld(510));
    EXPECT_FALSE(isOld(0));
    EXPECT_FALSE(isOld(511));

    oldRun.end();
    EXPECT_TRUE(isOld(512));
    now += 150ms;
    EXPECT_FALSE(isOld(513)) << "a count that runs on";
}

TEST(Stragglers, MayGoOnAcrossAnyLossWhereTheNumbersMustBeginAgain) {
    OldRun oldRun;
    EXPECT_FALSE(oldRun.lastsTo(500));
    oldRun.end();
    for (const std::uint64_t number : {501, 499, 9000}) EXPECT_TRUE(oldRun.lastsTo(number));
    EXPECT_FALSE(oldRun.lastsTo(2));
    EXPECT_FALSE(oldRun.lastsTo(501));
}

TEST(Text, FromARadioIsBoundedAndCleaned) {
    EXPECT_EQ(cleanText("a,b=\"c\"\x1b[2J\xC3\xA9"), "a_b__c___2J__");
    EXPECT_EQ(cleanText(std::string(5000, 'x')).size(), 32);
}

}  // namespace
}  // namespace shortwave::test
