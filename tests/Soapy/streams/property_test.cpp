// For any schedule of loss, repeats, reordering, wrap, read sizes and stalls, each delivered sample is the one that its
// time names, and what was delivered and what was reported lost add up to what was sent.

#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>
#include <random>

#include "Soapy/streams/receive_sink.hpp"
#include "devices/hpsdr2/aligner.hpp"
#include "tools/bench/count_audit.hpp"

namespace shortwave::test {
namespace {

constexpr double propertyRate = 48000;

// The order in which packets 0 to count - 1 arrive. The last few are spared, so that nothing is left waiting.
struct Schedule {
    std::vector<std::int64_t> arrivals;
    std::set<std::int64_t> lost;

    Schedule(std::int64_t count, std::mt19937& random) {
        for (std::int64_t packet = 0; packet < count; ++packet) {
            const auto fate = packet < 3 || packet > count - 300 ? 99 : random() % 100;
            if (fate < 3) {
                for (const auto last = packet + static_cast<int>(random() % (fate == 0 ? 200 : 4)); packet < last;
                     ++packet)
                    lost.insert(packet);
                arrivals.insert(arrivals.end(), {packet, packet + 1, packet + 2});
                packet += 2;
            } else if (fate < 6) {
                arrivals.insert(arrivals.end(), {packet + 1, packet + 2, packet});
                packet += 2;
            } else if (fate < 9) {
                arrivals.insert(arrivals.end(), {packet + 1, packet});
                ++packet;
            } else {
                arrivals.push_back(packet);
                if (fate < 12) arrivals.push_back(arrivals[arrivals.size() - 1 - random() % 2]);
            }
        }
    }
};

Bytes countingPayload(std::int64_t packet, std::size_t samples, unsigned receiver) {
    Bytes bytes(6 * samples);
    for (std::size_t i = 0; i < samples; ++i) {
        const Sample sample = sim::countingSample(packet * samples + i, receiver);
        writeBig(bytes, 6 * i, 3, static_cast<std::uint64_t>(std::lround(sample.real() * 0x1p23F)));
        writeBig(bytes, 6 * i + 3, 3, static_cast<std::uint64_t>(std::lround(-sample.imag() * 0x1p23F)));
    }
    return bytes;
}

// The application's end: a sink, and a reader that stalls and asks for any size.
class Application {
public:
    Application(std::size_t channels, std::size_t depth, std::mt19937& random)
        : audit(propertyRate, {0, 1, 2}),
          sink(channels == 1 ? std::vector<std::size_t>{0} : std::vector<std::size_t>{0, 1, 2}, HostFormat::Cf32, depth,
               lost),
          buffers_(channels, std::vector<Sample>(5000)),
          random_(&random) {
        sink.ring().setDepth(depth);
        sink.restart(propertyRate, 0, std::nullopt);
    }

    void perhapsRead() {
        if ((*random_)() % 300 == 0) stalled_ = !stalled_;
        if (!stalled_ && (*random_)() % 3 == 0) readOnce();
    }

    bool readOnce() {
        std::vector<void*> addresses(buffers_.size());
        std::transform(buffers_.begin(), buffers_.end(), addresses.begin(), [](auto& buffer) { return buffer.data(); });
        const SampleRing::Read read = sink.ring().read(addresses, 1 + (*random_)() % 5000, 0s, 0s);
        if (read.outcome == SampleRing::Outcome::Gap) audit.overflow();
        std::vector<std::span<const Sample>> channels(buffers_.size());
        std::transform(buffers_.begin(), buffers_.end(), channels.begin(),
                       [&](auto& buffer) { return std::span(buffer).first(read.count); });
        if (read.count != 0) audit.samples(read.time.count(), channels);
        return read.outcome != SampleRing::Outcome::Timeout;
    }

    void expectAccountedFor(std::uint64_t sent) {
        while (readOnce()) {
        }
        EXPECT_EQ(audit.problem, "");
        EXPECT_EQ(audit.delivered + lost, sent);
        for (const auto& gap : audit.gaps) EXPECT_TRUE(gap.byTime == gap.byCount && gap.byTime > 0);
    }

    std::atomic<std::uint64_t> lost = 0;
    bench::CountAudit audit;
    soapy::ReceiveSink sink;

private:
    std::vector<std::vector<Sample>> buffers_;
    std::mt19937* random_;
    bool stalled_ = false;
};

class AnySchedule : public testing::TestWithParam<unsigned> {
protected:
    std::mt19937 random{GetParam()};
    // Every other seed has a ring that a stall overfills.
    const bool roomy = GetParam() % 2 == 0;
    const std::size_t depth = roomy ? 1000000 : 4000;
};

TEST_P(AnySchedule, OneStreamOfPacketsAtAnyCounterWidth) {
    constexpr std::int64_t packets = 3000;
    const std::uint64_t modulus =
        std::array<std::uint64_t, 4>{1024, 65535, 1U << 20U, 1ULL << 32U}.at(GetParam() / 2 % 4);
    const std::uint64_t firstNumber = modulus - 500;
    const std::size_t samples = 1 + random() % 100;
    const Schedule schedule(packets, random);
    Application application(1, depth, random);
    Sequencer sequencer(modulus, 600, [&](const Sequencer::Packet& packet) {
        SampleBlock block{.conjugate = true,
                          .stride = 6,
                          .count = samples,
                          .time = {0s, propertyRate, packet.index * static_cast<std::int64_t>(samples)}};
        block.carry(0, packet.bytes.data());
        application.sink.write(block);
    });
    for (const std::int64_t packet : schedule.arrivals) {
        sequencer.push((firstNumber + packet) % modulus, countingPayload(packet, samples, 0));
        if (packet > 10 && packet % 97 == 0 && !schedule.lost.contains(packet - 3) && modulus > 1024)
            sequencer.push((firstNumber + packet + modulus / 3) % modulus, countingPayload(0, samples, 0));
        application.perhapsRead();
    }
    application.expectAccountedFor(packets * samples);
    if (roomy) EXPECT_EQ(application.lost, schedule.lost.size() * samples) << "only what never came may be lost";
}

TEST_P(AnySchedule, ChannelsInSeparatePacketsStayAligned) {
    constexpr std::int64_t packets = 800;
    // The first two are a synchronous pair, whose packets hold half as many samples.
    const std::array<hpsdr2::Aligner::Channel, 3> channels{{{0, 0xFFFFFF00, 119}, {1, 0, 119}, {2, 77, 238}}};
    Application application(3, depth, random);
    hpsdr2::Aligner aligner(channels, [&](SampleBlock& block, std::int64_t index) {
        block.time = {0s, propertyRate, index};
        application.sink.write(block);
    });
    std::vector<std::tuple<std::int64_t, unsigned, std::int64_t>> arrivals;
    std::set<std::int64_t> lostHalves;
    for (unsigned lane = 0; lane < channels.size(); ++lane) {
        const std::int64_t halves = lane == 2 ? 2 : 1;
        const Schedule schedule(2 * packets / halves, random);
        std::int64_t time = 0;
        for (const std::int64_t packet : schedule.arrivals)
            arrivals.emplace_back(time = std::max(time, packet * halves), lane, packet);
        for (const std::int64_t packet : schedule.lost)
            lostHalves.insert({packet * halves, packet * halves + halves - 1});
    }
    std::stable_sort(arrivals.begin(), arrivals.end(),
                     [](const auto& a, const auto& b) { return std::get<0>(a) < std::get<0>(b); });
    std::vector<Bytes> batch;
    for (const auto& [time, lane, packet] : arrivals) {
        batch.push_back(countingPayload(packet, channels.at(lane).samplesPerPacket, lane));
        aligner.push(lane, static_cast<std::uint32_t>(*channels.at(lane).firstNumber + packet), batch.back(),
                     hpsdr2::Aligner::Lifetime::ThisBatch);
        if (random() % 5 != 0) continue;
        aligner.endBatch();
        batch.clear();
        application.perhapsRead();
    }
    application.expectAccountedFor(packets * 238);
    EXPECT_FALSE(aligner.broken());
    if (roomy) EXPECT_EQ(application.lost, lostHalves.size() * 119) << "only what some channel lacks may be lost";
}

TEST(Alignment, AGuessedFirstNumberThatProvesWrongIsNeverUsed) {
    hpsdr2::Aligner aligner(std::array<hpsdr2::Aligner::Channel, 2>{{{0, 40, 238, true}, {1, 70, 238, true}}},
                            [](SampleBlock&, std::int64_t) { ADD_FAILURE(); });
    const Bytes samples = countingPayload(0, 238, 0);
    for (std::uint32_t packet = 0; packet < 5; ++packet) {
        aligner.push(0, 40 + packet, samples, hpsdr2::Aligner::Lifetime::ThisCall);
        aligner.push(1, 71 + packet, samples, hpsdr2::Aligner::Lifetime::ThisCall);
    }
    EXPECT_TRUE(aligner.broken());
}

INSTANTIATE_TEST_SUITE_P(Seed, AnySchedule, testing::Range(0U, 24U));

class LowRates : public testing::TestWithParam<double> {
protected:
    static constexpr double inputRate = 48000;

    // A carrier whose phase is zero at time 0, in packets of 5 ms.
    std::vector<Sample> resample(double hertz, double seconds) {
        std::vector<Sample> out;
        soapy::BlockResampler resampler({0}, [&](const SampleBlock& block) {
            EXPECT_EQ(block.time.instant(), durationOf(std::ssize(out), GetParam()));
            const auto* const first = reinterpret_cast<const Sample*>(block.first[0]);
            out.insert(out.end(), first, first + block.count);
        });
        std::array<Sample, 240> packet;
        SampleBlock block{.format = WireFormat::LittleFloat,
                          .stride = sizeof(Sample),
                          .count = packet.size(),
                          .time = {{}, inputRate}};
        block.carry(0, reinterpret_cast<const Byte*>(packet.data()));
        for (; toSeconds(block.time.instant()) < seconds; block.time = block.time.after(packet.size())) {
            for (std::size_t i = 0; i < packet.size(); ++i)
                packet.at(i) = carrierAt(hertz * static_cast<double>(block.time.after(i).index) / inputRate);
            resampler.push(block, GetParam());
        }
        return out;
    }
    static Sample carrierAt(double cycles) { return Sample(std::polar(1.0, 2 * std::numbers::pi * cycles)); }
};

TEST_P(LowRates, ComePromptlyOnTimeFlatAndFreeOfAliases) {
    const double rate = GetParam();
    EXPECT_THAT(resample(0, 1 + 45 / rate), testing::Not(testing::IsEmpty()));
    for (const double share : {-0.4, 0.07, 0.4, 0.51, -0.93, 7.3, 100.1}) {
        if (std::abs(share * rate) > inputRate / 2) continue;
        const std::vector<Sample> out = resample(share * rate, 1 + 160 / rate);
        ASSERT_GT(out.size(), 110);
        for (std::size_t i = 90; i < out.size(); ++i) {
            if (std::abs(share) > 0.5) ASSERT_LT(std::abs(out[i]), 5e-6) << share;
            if (std::abs(share) < 0.5)
                ASSERT_LT(std::abs(out[i] - carrierAt(share * static_cast<double>(i))), 2e-3) << share;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Rates, LowRates, testing::Values(10, 37.5, 999));

}  // namespace
}  // namespace shortwave::test
