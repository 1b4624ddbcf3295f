// What an earlier run, or another program, has left in a radio, on every model.

#include <numeric>
#include <random>

#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

ROW_SUITE(Leftovers, true);

TEST_P(Leftovers, TheFirstSamplesAfterARetuneWhileStoppedAreOfTheNewFrequency) {
    if (row.is("hpsdr1/janus")) GTEST_SKIP() << "it cannot be tuned";
    rig.leaveInUse();
    rig.setAir({{7.105e6, -40}, {14.197e6, -40}});
    SoapySDR::Device& device = open();
    for (const auto& [hertz, offset] : {std::pair(7.1e6, 5000), {14.2e6, -3000}, {7.1e6, 5000}}) {
        device.setFrequency(rx, 0, hertz);
        Reader reader(device);
        for (const std::size_t count : {64, 2048})
            EXPECT_GT(purityAt(reader.collect(count).channels[0], reader.rate(), offset), 0.99) << hertz;
    }
}

TEST_P(Leftovers, AnyRunOfStartsCountsFromTheFirstSampleOnAlignedChannels) {
    rig.leaveInUse();
    rig.setCounting();
    SoapySDR::Device& device = open();
    std::vector<double> rates = device.listSampleRates(rx, 0);
    std::erase_if(rates, [](double rate) { return rate < 40000 || rate > 200000; });
    std::minstd_rand random(3);
    for (int start = 0; start < 4; ++start) {
        Channels channels(std::min<std::size_t>(row.receivers, 4));
        std::iota(channels.begin(), channels.end(), 0);
        std::shuffle(channels.begin(), channels.end(), random);
        // One channel alone leaves an odd count behind, and a pair follows it.
        if (start % 2 == 0) channels = {0};
        device.writeSetting("coherent", start == 1 ? "true" : "false");
        device.setSampleRate(rx, channels[0], rates[random() % rates.size()]);
        const long long activated = device.getHardwareTime();
        Reader reader(device, channels);
        const Chunk first = reader.next(1);
        ASSERT_EQ(first.code, 1);
        EXPECT_GE(first.time, activated);
        CountAudit audit = reader.audit(row.receiversBehind(channels));
        audit.samples(first.time, std::vector<std::span<const Sample>>(first.channels.begin(), first.channels.end()));
        reader.feed(audit, 60ms);
        EXPECT_THAT(audit.gaps, testing::IsEmpty());
    }
    EXPECT_EQ(warningsAndErrors(), 0);
}

}  // namespace
}  // namespace shortwave::test
