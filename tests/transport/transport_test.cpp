#include "tests/support/rig.hpp"
#include "transport/base/text.hpp"
#include "transport/net/batched_receiver.hpp"
#include "transport/samples/old_run.hpp"

namespace shortwave::test {
namespace {

class UdpPaths : public testing::TestWithParam<UdpOptions::Path> {};

TEST_P(UdpPaths, DeliverInOrderWithTheSenderWhetherWokenOrDrained) {
    EventLoop loop;
    std::vector<std::size_t> sizes;
    UdpSocket sender(loop, {.local = {localHost, 0}}, [](std::span<const Datagram>) {});
    UdpSocket receiver(loop, {.local = {localHost, 0}, .longestDatagram = 100, .batchSize = 4, .path = GetParam()},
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

INSTANTIATE_TEST_SUITE_P(Udp, UdpPaths, testing::Values(UdpOptions::Path::Batched, UdpOptions::Path::Portable));

TEST(Draining, ASmallSocketBufferShortensThePeriod) {
    const TrafficPlan saturn{64500, 1444, 4ms, 0};
    EXPECT_EQ(BatchedReceiver::drainPeriod(saturn, std::size_t{4096} * 1024), 4ms);
    EXPECT_NEAR(toSeconds(BatchedReceiver::drainPeriod(saturn, std::size_t{208} * 1024)), 0.001, 0.0001);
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

TEST(Text, FromARadioIsBoundedAndCleaned) {
    EXPECT_EQ(cleanText("a,b=\"c\"\x1b[2J\xC3\xA9"), "a_b__c___2J__");
    EXPECT_EQ(cleanText(std::string(5000, 'x')).size(), 32);
}

}  // namespace
}  // namespace shortwave::test
