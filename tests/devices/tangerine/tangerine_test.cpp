// What the TangerineSDR has beyond the contract.

#include <numeric>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

using Dialect = sim::Quirks::Dialect;

sim::Config countingEngine(const sim::Quirks& quirks = {}) {
    return {.model = "tangerine", .counting = true, .quirks = quirks};
}

Channels firstChannels(std::size_t count) {
    Channels channels(count);
    std::iota(channels.begin(), channels.end(), 0);
    return channels;
}

class Subchannels : public testing::TestWithParam<std::size_t> {};

TEST_P(Subchannels, AnyCountIsExactToTheSampleInUtcAcrossAFragmentingLink) {
    SKIP_UNLESS_ISOLATED();
    OtherHost host;
    host.link("10.7.0.1/24", "10.7.0.2/24");
    std::optional<Rig> rig;
    host.inside([&] { rig.emplace(sim::Config{.model = "tangerine", .address = {0x0A070002}, .counting = true}); });
    if (!rig) FAIL();
    // Without the first packet, the second must say when the stream began.
    rig->radio.inject({Fault::Kind::Drop});
    Reader reader(rig->open(), firstChannels(GetParam()));
    const Chunk first = reader.read(1, 0);
    ASSERT_EQ(first.code, 1) << "activation absorbs the wait for the second";
    const auto perPacket = static_cast<std::int64_t>(1024 / GetParam());
    EXPECT_EQ(CountAudit::countOf(first.channels[0][0]), perPacket);
    EXPECT_EQ(first.time,
              std::llround(rig->fact("first_second")) * 1'000'000'000 + durationOf(perPacket, 48000).count());
    EXPECT_GT((*rig)->getHardwareTime(), first.time);

    CountAudit audit = reader.audit();
    reader.feed(audit, 50ms);
    rig->radio.inject({Fault::Kind::Drop, 2});
    reader.feedPastGap(audit, 1);
    EXPECT_EQ(audit.gaps.at(0).byTime, 2 * perPacket);
}

INSTANTIATE_TEST_SUITE_P(Tangerine, Subchannels, testing::Values(1, 3, 7, 13, 16));

TEST(Tangerine, ATimedActivationOnAWholeSecondIsHonoured) {
    Rig rig(countingEngine());
    Reader reader(rig.open(), {0}, "", "CF32", Reader::Start::Later);
    const long long second = rig->getHardwareTime() / 1'000'000'000 + 4;
    ASSERT_EQ(rig->activateStream(reader.handle, SOAPY_SDR_HAS_TIME, second * 1'000'000'000), 0);
    const Chunk first = reader.next();
    EXPECT_EQ(first.time, second * 1'000'000'000);
    EXPECT_EQ(CountAudit::countOf(first.channels.at(0)[0]), 48000 * (second - std::llround(rig.fact("first_second"))));
}

TEST(Tangerine, LostCommandsAndAnswersAreRepeated) {
    Rig rig("tangerine");
    rig.open();
    rig.radio.with([](World& world) { world.answersToLose = 1; });
    Reader reader(*rig);
    rig.radio.with([](World& world) { world.commandsToLose = world.answersToLose = 1; });
    rig->setFrequency(rx, 0, 14.09e6);
    EXPECT_TRUE(reader.hears(14.1e6, -45));
    EXPECT_EQ(warningsAndErrors(), 0);
}

TEST(Tangerine, ARefusalSaysWhatToChangeAndTheGettersTellTheTruth) {
    Rig rig("tangerine", {.highestMegahertz = 50});
    Reader reader(rig.open(), firstChannels(8));
    EXPECT_THAT(rig->listSampleRates(rx, 0), ElementsAre(375, 4000, 8000, 12000, 24000, 48000, 96000, 128000, 256000));
    rig->setFrequency(rx, 0, 53e6);
    EXPECT_TRUE(eventually([&] { return rig->getFrequency(rx, 0) == 7.1e6; }));
    EXPECT_EQ(logged("does not support that frequency"), 1);
    rig->setSampleRate(rx, 0, 256000);
    EXPECT_EQ(logged("use fewer channels or a lower rate"), 1);
    EXPECT_EQ(reader.rate(), 48000);
    EXPECT_TRUE(reader.hears(7.11e6, -40));
}

TEST(Tangerine, EitherInputHasItsAttenuatorWhichIsLeftAloneUntilAsked) {
    Rig rig("tangerine", {.retunesOnlyStopped = true});
    rig.setAir({{14.205e6, -40, "RX2"}});
    Reader reader(rig.open());
    EXPECT_EQ(rig.fact("latch_writes"), 0);
    rig->setAntenna(rx, 0, "RX2");
    rig->setGain(rx, 0, -20);
    rig->setFrequency(rx, 0, 14.2e6);
    EXPECT_TRUE(reader.hears(14.205e6, -60));
    EXPECT_EQ(rig.fact("latch"), 0xDF);
}

TEST(Tangerine, OtherDialectsAreRefusedByName) {
    const auto failure = [](Dialect dialect) {
        return failureOf([&] { Rig("tangerine", {.dialect = dialect}).open(); });
    };
    EXPECT_THAT(failure(Dialect::Binary1), HasSubstr("Binary 1"));
    EXPECT_THAT(failure(Dialect::Binary2), HasSubstr("Binary 2"));
    EXPECT_THAT(failure(Dialect::DevelopmentKit), HasSubstr("development kit"));
    EXPECT_EQ(failure(Dialect::OldTable), "");
    EXPECT_EQ(Rig("tangerine", {.receivesOnly = true}).open().getNumChannels(tx), 0);
}

TEST(Tangerine, AnotherChannelCountIsAnErrorAndACounterOfSamplesIsUnderstood) {
    Rig rig(countingEngine({.oneSubchannel = true, .countsSamples = true}));
    EXPECT_NE(failureOf([&] { Reader(rig.open(), {0, 1, 2}); }), "");
    EXPECT_EQ(logged("asked for 3 channels, but the TangerineSDR sends 1"), 1);
    Reader reader(*rig);
    CountAudit audit = reader.audit();
    reader.feed(audit, 200ms);
    EXPECT_THAT(audit.gaps, testing::IsEmpty());
}

TEST(Tangerine, WildFloatsSaturate) {
    Rig rig("tangerine", {.sendsWildFloats = true});
    constexpr float top = 32767 / 32768.0F;
    EXPECT_THAT(Reader(rig.open(), {0}, "", "CS16").collect(2).channels[0],
                ElementsAre(Sample(0, top), Sample(-1, top)));
}

TEST(Tangerine, ItsTransmitWatchdogIsReportedAndLatches) {
    Rig rig("tangerine", {.transmitWatchdog = 300ms});
    rig.open().setFrequency(tx, 0, 7.1e6);
    Writer writer(*rig);
    const Carrier stuck(writer);
    EXPECT_EQ(writer.nextBesideUnderflow().code, SOAPY_SDR_STREAM_ERROR);
    EXPECT_TRUE(eventually([&] { return stuck.refused.load(); }));
    EXPECT_EQ(logged("five-minute transmit watchdog"), 1);
    EXPECT_EQ(rig.fact("keyed"), 0);
}

TEST(Tangerine, AForeignSearchIsSurvivedAndARivalYieldedTo) {
    Rig rig("tangerine");
    Reader reader(rig.open());
    Bytes probe(63);
    writeBig(probe, 0, 3, 0xEFFE02);
    sim::Port stranger({localHost, 0});
    for (std::size_t theft = 1; theft <= 2; ++theft) {
        stranger.send({localHost, 1024}, probe);
        ASSERT_TRUE(eventually([&] { return logged("is back") == theft; }));
    }
    stranger.send({localHost, 1024}, probe);
    EXPECT_TRUE(eventually([] { return logged("leaving it alone") == 1; }));
    EXPECT_EQ(rig.fact("starts"), 3);
}

TEST(Tangerine, TheFt8AndWsprChannelsStartOnTheirMinuteAndStayAligned) {
    for (const auto& [name, period] : {std::pair{"ft8", 60s}, {"wspr", 120s}}) {
        Rig rig(sim::Config{.model = "tangerine", .counting = true});
        rig.open(std::string("data_channel=") + name);
        const auto now = std::chrono::floor<std::chrono::seconds>(utcNow());
        rig.radio.with([ahead = period - now % period - 3s](World& world) { world.config.quirks.clockAhead = ahead; });
        Reader reader(*rig, {0, 1, 2});
        EXPECT_EQ(reader.rate(), period == 60s ? 4000 : 375);
        EXPECT_EQ(Duration(reader.next(1).time) % period, 0s);
        CountAudit audit = reader.audit();
        reader.feed(audit, 100ms);
        if (period != 60s) continue;
        rig.radio.inject({Fault::Kind::Drop});
        reader.feedPastGap(audit, 1);
        EXPECT_EQ(audit.gaps[0].byTime, 1024);
        EXPECT_EQ(rig.fact("starts"), 1);
    }
}

TEST(Tangerine, AnswersAndSamplesComeToThePortsAskedFor) {
    Rig rig("tangerine");
    EXPECT_GT(Reader(rig.open("answer_port=20001,data_port=20002")).next().code, 0);
    EXPECT_EQ(rig.fact("port_c"), 20001);
    EXPECT_EQ(rig.fact("port_f"), 20002);
}

}  // namespace
}  // namespace shortwave::test
