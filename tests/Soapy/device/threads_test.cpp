// Any call from any thread at any time. These mean most under the sanitizers.

#include <malloc.h>

#include <filesystem>
#include <future>
#include <random>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Threads, row.typical);

std::vector<std::function<void()>> assortedCalls(SoapySDR::Device& device, std::minstd_rand& random) {
    const auto pick = [&random](unsigned count) { return static_cast<double>(random() % count); };
    return {
        [&device, pick] { device.setFrequency(rx, 0, 1e6 + 1e6 * pick(28)); },
        [&device, pick] { device.setGain(rx, 0, -pick(30)); },
        [&device, pick] {
            device.setSampleRate(rx, 0, pick(20) == 0 ? 60000 + 30000 * pick(2) : device.getSampleRate(rx, 0));
        },
        [&device, pick] { device.setFrequency(tx, 0, 7e6 + 7e6 * pick(2)); },
        [&device, pick] { device.writeSetting("ppm", std::to_string(pick(9))); },
        [&device] { device.getSettingInfo(); },
        [&device] { device.setHardwareTime(device.getHardwareTime()); },
        [&device] {
            for (const std::string& sensor : device.listSensors()) device.readSensor(sensor);
        },
        [&device] {
            device.closeStream(device.setupStream(rx, "CS16", {0}, {{"buffer_ms", "10"}}));
        },
    };
}

TEST_P(Threads, AStormOfCallsLeavesAWorkingRadio) {
    SoapySDR::Device& device = open();
    Reader reader(device);
    std::optional<Writer> writer;
    if (row.transmits) writer.emplace(device);
    {
        std::optional<Carrier> carrier;
        if (writer) carrier.emplace(*writer);
        const auto end = Clock::now() + 1500ms;
        std::vector<std::jthread> threads;
        for (unsigned seed = 1; seed <= 3; ++seed) {
            threads.emplace_back([&, seed] {
                std::minstd_rand random(seed);
                for (const auto calls = assortedCalls(device, random); Clock::now() < end;
                     std::this_thread::sleep_for(2ms))
                    calls[random() % calls.size()]();
            });
        }
        threads.emplace_back([&] {
            std::this_thread::sleep_for(500ms);
            reader.stop();
            reader.start();
        });
        while (Clock::now() < end) reader.read(3000, 20000);
    }
    device.writeSetting("ppm", "0");
    device.setFrequency(rx, 0, 14.095e6);
    EXPECT_TRUE(rig.reaches("keyed", 0));
    EXPECT_TRUE(reader.hears(14.1e6, expectedLevel(-45)));
}

// How long the calls took to return, once the device was being closed.
Duration closeUnderBlockedCalls(Rig& rig, const Row& row) {
    SoapySDR::Device& device = rig.open(row.arguments);
    std::atomic<Clock::time_point> returned;
    std::vector<std::future<int>> blocked;
    std::atomic<int> begun = 0;
    for (const int direction : row.transmits ? std::vector{rx, tx} : std::vector{rx}) {
        blocked.push_back(
            std::async(std::launch::async, [&, direction, stream = device.setupStream(direction, "CF32")] {
                Samples samples(1024);
                void* const buffer = samples.data();
                Chunk chunk;
                ++begun;
                const int code = direction == rx
                                     ? device.readStream(stream, &buffer, 1024, chunk.flags, chunk.time, 1L << 30)
                                     : device.writeStream(stream, &buffer, 1024, chunk.flags, 0, 1L << 30);
                returned = Clock::now();
                return code;
            }));
    }
    EXPECT_TRUE(eventually([&] { return begun == std::ssize(blocked); }));
    // Nothing shows that a call has got inside, and closing before it has would be the test's own error.
    std::this_thread::sleep_for(600ms);
    const auto closing = Clock::now();
    rig.close();
    for (auto& call : blocked) EXPECT_EQ(call.get(), SOAPY_SDR_TIMEOUT);
    return returned.load() - closing;
}

TEST_P(Threads, ClosingTheDeviceEndsABlockedReadAndWrite) {
    // By themselves they would wait another 400 ms.
    EXPECT_LE(bestOf(5, 150ms, [&] { return closeUnderBlockedCalls(rig, row); }), 150ms);
}

std::ptrdiff_t entriesIn(const char* folder) {
    return std::distance(std::filesystem::directory_iterator(folder), {});
}

// Each cycle mostly waits, so twenty radios take their turns side by side.
TEST(Cycles, AThousandOfOpenStreamAndCloseLeakNothing) {
    SKIP_UNLESS_ISOLATED();
    constexpr unsigned radios = 20;
    constexpr std::array models{"hermeslite2", "saturn", "redpitaya_rx", "hpsdr2/orion2", "netsdr"};
    std::vector<std::unique_ptr<Rig>> rigs;
    for (unsigned unit = 0; unit < radios; ++unit) {
        const bool ownPort = unit % models.size() != 4;
        rigs.push_back(
            std::make_unique<Rig>(sim::Config{.model = models.at(unit % models.size()),
                                              .address = {0x7F000001 + unit},
                                              .port = static_cast<std::uint16_t>(ownPort ? 2000 + 100 * unit : 0),
                                              .unit = unit + 1,
                                              .counting = true,
                                              .tick = 4ms}));
    }
    const auto cycle = [&](unsigned times) {
        std::vector<std::jthread> threads;
        threads.reserve(rigs.size());
        for (const auto& rig : rigs) {
            threads.emplace_back([&rig, times] {
                for (unsigned i = 0; i < times; ++i) {
                    EXPECT_EQ(
                        failureOf([&] {
                            Reader(rig->open("protocol=" + rig->radio.model().protocol), {0}, "buffer_ms=20").next();
                        }),
                        "");
                    rig->close();
                }
            });
        }
    };
    const auto descriptors = [&] {
        for (const auto& rig : rigs) EXPECT_TRUE(rig->reaches("connected", 0));
        return entriesIn("/proc/self/fd");
    };
    cycle(2);
    const auto before = std::tuple(descriptors(), entriesIn("/proc/self/task"), mallinfo2().uordblks);
    cycle(1000 / radios);
    EXPECT_EQ(descriptors(), std::get<0>(before));
    EXPECT_TRUE(eventually([&] { return entriesIn("/proc/self/task") <= std::get<1>(before); }));
    EXPECT_LT(mallinfo2().uordblks, std::get<2>(before) + 200000);
}

}  // namespace
}  // namespace shortwave::test
