// What each system does in its own way. It runs on all of them, and uses loopback only.

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "devices/transmit/guard.hpp"
#include "tests/support/waiting.hpp"
#include "transport/base/text.hpp"
#include "transport/net/udp_socket.hpp"
#include "transport/os/files.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/system.hpp"

namespace shortwave::test {
namespace {

struct Mailslot {
    EventLoop loop;
    std::vector<Bytes> heard;
    UdpSocket socket{loop, {.local = {localHost}}, [this](std::span<const Datagram> batch) {
                         for (const Datagram& datagram : batch)
                             heard.emplace_back(datagram.bytes.begin(), datagram.bytes.end());
                     }};

    bool hears(const Bytes& bytes) {
        return loop.runUntil([&] { return std::ranges::count(heard, bytes) != 0; }, patience);
    }

    GuardOrders ordersToSend(Byte unkey, Byte stop) {
        GuardOrders orders{localHost.value};
        addPacket(orders, GuardOrders::Packet::Role::Unkeys, socket.local().port, Bytes(1444, unkey));
        addPacket(orders, GuardOrders::Packet::Role::Stops, socket.local().port, Bytes{stop});
        return orders;
    }
};

TEST(System, LoopbackIsListedWithItsMaskAndItsCard) {
    const auto networks = listInterfaces();
    const auto loopback = std::ranges::find(networks, localHost, &Interface::address);
    ASSERT_NE(loopback, networks.end());
    EXPECT_EQ(loopback->netmask.text(), "255.0.0.0");
    EXPECT_NE(indexOfCard(loopback->card()), 0);
    EXPECT_EQ(indexOfCard("no such card"), 0);
}

TEST(System, IcmpErrorsCostNoDatagram) {
    Mailslot ours;
    const Endpoint closed = Mailslot().socket.local();
    for (int i = 0; i < 8; ++i) ours.socket.send(closed, Bytes{1});
    Mailslot().socket.send(ours.socket.local(), Bytes{2});
    EXPECT_TRUE(ours.hears({2}));
    EXPECT_THAT(ours.heard, testing::SizeIs(1));
}

TEST(System, ABufferThatIsTooLargeGetsWhatThereIs) {
    Mailslot slot;
    EXPECT_GE(slot.socket.requestReceiveBuffer(std::size_t{256} << 20U), 200'000);
}

TEST(System, ALoopCanBeatEveryMillisecond) {
    const FineTimers fine;
    EventLoop loop;
    int beats = 0;
    Timer timer(loop, [&] { ++beats; });
    timer.every(1ms);
    const auto tenBeats = [&] {
        const auto start = Clock::now();
        loop.runUntil([&, goal = beats + 10] { return beats >= goal; }, patience);
        return Clock::now() - start;
    };
    EXPECT_LE(bestOf(1000, 30ms, tenBeats), 30ms);
}

TEST(System, ANewFileIsBinaryAndNeverAnOldOne) {
    const auto path = std::filesystem::temp_directory_path() /
                      (u8"grüße-" + std::filesystem::path(std::to_string(std::random_device()())).u8string());
    std::FILE* const file = createNewFile(path);
    ASSERT_NE(file, nullptr);
    std::fputs("a\nb\n", file);
    std::fclose(file);
    EXPECT_EQ(createNewFile(path), nullptr);
    EXPECT_EQ(errno, EEXIST);
    EXPECT_EQ(file_size(path), 4);
    remove(path);
}

TEST(System, NumbersAreReadAlikeByEveryLibrary) {
    EXPECT_EQ(parseNumber("+7,1e6"), 7.1e6);
    EXPECT_EQ(parseNumber("-.5"), -0.5);
    for (const char* text : {"", "0x10", "1e", "inf", "nan", "1e999", "++1", "+-1", "1-", "1 2", "1.2.3"})
        EXPECT_EQ(parseNumber(text), std::nullopt) << text;
}

TEST(System, TheGuardCarriesOutItsLastOrdersWhenItsInputEnds) {
    Mailslot radio;
    {
        Guard guard;
        guard.start();
        guard.order(radio.ordersToSend(1, 2));
        guard.beat();
        guard.order(radio.ordersToSend(3, 4));
    }
    ASSERT_TRUE(radio.hears({4}));
    EXPECT_THAT(radio.heard, testing::Contains(Bytes(1444, 3)).Times(testing::Ge(5)));
}

TEST(System, TheGuardActsOnSilenceAndMoreOrdersThanItsInputHoldsNeverReachTheRadioMangled) {
    Mailslot radio;
    Guard guard;
    guard.start();
    for (int i = 0; i < 2000; ++i) guard.order(radio.ordersToSend(static_cast<Byte>(i % 100), 100));
    guard.order(radio.ordersToSend(200, 201));
    // It is silent for longer than the guard's patience between the beats that send what was left.
    EXPECT_TRUE(eventually([&] {
        guard.beat();
        return radio.loop.runUntil([&] { return std::ranges::count(radio.heard, Bytes{201}) != 0; }, 2 * guardPatience);
    }));
    for (const Bytes& packet : radio.heard) EXPECT_EQ(packet, Bytes(packet.size() == 1 ? 1 : 1444, packet.at(0)));
    guard.standDown();
}

}  // namespace
}  // namespace shortwave::test
