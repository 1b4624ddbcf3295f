// shortwave-util record.

#include <fmt/format.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"
#include "tools/util/record/iso_time.hpp"
#include "tools/util/record/tape.hpp"

namespace shortwave::test {
namespace {

using nlohmann::json;
using util::parseIsoTime;

struct Recorded {
    explicit Recorded(const std::string& base)
        : metadata(json::parse(contentOf(base + ".sigmf-meta"))),
          segments(metadata.at("captures")),
          bytes(contentOf(base + ".sigmf-data")) {}

    [[nodiscard]] std::int64_t indexOf(std::size_t segment) const {
        return segments.at(segment).at("core:global_index");
    }
    [[nodiscard]] std::size_t startOf(std::size_t segment) const {
        return segments.at(segment).at("core:sample_start");
    }
    [[nodiscard]] Duration timeOf(std::size_t segment) const {
        return parseIsoTime(segments.at(segment).at("core:datetime").get<std::string>()).value_or(Duration{});
    }
    // Of the counting pattern, in CF32.
    [[nodiscard]] std::int64_t countAt(std::size_t position) const {
        Sample sample;
        std::memcpy(static_cast<void*>(&sample), &bytes.at(position * sizeof sample), sizeof sample);
        return static_cast<std::int64_t>(CountAudit::countOf(sample));
    }
    // Each sample is the one that its segment's index and time name, from an origin.
    void expectTrue(std::int64_t firstCount, Duration origin) const {
        ASSERT_EQ(bytes.size() % sizeof(Sample), 0);
        for (std::size_t position = 0, segment = 0; position < bytes.size() / sizeof(Sample); ++position) {
            if (segment + 1 < segments.size() && startOf(segment + 1) == position) ++segment;
            if (position == startOf(segment)) {
                const Duration due = origin + durationOf(indexOf(segment), metadata["global"]["core:sample_rate"]);
                ASSERT_LE(std::chrono::abs(timeOf(segment) - due), 2ns);
            }
            if (position == startOf(segment) || position % 97 == 0)
                ASSERT_EQ(countAt(position), firstCount + indexOf(segment) + (position - startOf(segment))) << position;
        }
    }
    void expectTrue() const { expectTrue(countAt(0), timeOf(0)); }

    json metadata;
    json segments;
    std::string bytes;
};

class Record : public testing::Test {
protected:
    std::string command(const std::string& options) {
        return fmt::format("shortwave-util record {} --rate 48k --frequency 7.1M --output {} {}", rig.arguments(), base,
                           options);
    }
    bool holds(const std::string& name, std::uintmax_t bytes) {
        std::error_code missing;
        return eventually([&] { return std::filesystem::file_size(scratch.path(name), missing) > bytes && !missing; });
    }
    void expectWholeCollection(const std::string& name) {
        const json streams = json::parse(scratch.read(name + ".sigmf-collection")).at("collection").at("core:streams");
        ASSERT_EQ(streams.size(), 2);
        for (const json& stream : streams) {
            EXPECT_THAT(run("sha512sum " + scratch.path(stream.at("name")) + ".sigmf-meta").output,
                        testing::StartsWith(stream.at("hash").get<std::string>() + " "));
        }
    }

    Rig rig{sim::Config{.model = "hermeslite2", .counting = true}};
    Scratch scratch;
    std::string base = scratch.path("night");
};

TEST_F(Record, StartsAtItsTimeAndSaysWhatItIs) {
    // A stall of the machine spoils an attempt.
    const auto error = [&] {
        run("rm -f " + base + ".*");
        const Duration start = utcNow() + 2500ms;
        const Outcome outcome =
            run(command("--seconds 0.5 --gain 7 --format ci16 --at " + util::formatIsoTime(start) + " 2>&1"));
        if (outcome.output.find("0:00:00  0.1 MB  0 samples lost") == std::string::npos) return Duration(1s);
        return std::chrono::abs(Recorded(base).timeOf(0) - start);
    };
    ASSERT_LE(bestOf(5, 11us, error), 11us);
    const Recorded recorded(base);
    EXPECT_EQ(recorded.bytes.size(), 24000 * 4);
    const json& global = recorded.metadata["global"];
    EXPECT_EQ(global["core:datatype"], "ci16_le");
    EXPECT_EQ(global["core:hw"], "Hermes-Lite 2 (hermeslite2), serial 00:1c:c0:a2:00:01, gain 7 dB");
    EXPECT_EQ(recorded.segments[0]["core:frequency"], 7.1e6);
}

TEST_F(Record, SplitsAnAlignedCollectionAndLosesNoSample) {
    ASSERT_EQ(run(command("--frequency 14.1M --seconds 1 --split 0.4")).status, 0);
    const Recorded first(base + "_0000-0");
    for (const int part : {0, 1, 2}) {
        expectWholeCollection(fmt::format("night_000{}", part));
        for (const int channel : {0, 1}) {
            const Recorded recorded(fmt::format("{}_000{}-{}", base, part, channel));
            EXPECT_EQ(recorded.indexOf(0), part * 19200);
            EXPECT_EQ(recorded.bytes.size() / 8, part == 2 ? 9600 : 19200);
            recorded.expectTrue(first.countAt(0), first.timeOf(0));
        }
    }
    run("rm " + base + "_0000*");
    EXPECT_THAT(run(command("--seconds 1 --split 0.4 2>&1")).output, HasSubstr("File exists"));
}

TEST_F(Record, AGapStartsASegmentAndNoSignalSpoilsTheFiles) {
    for (const int signal : {SIGINT, SIGKILL}) {
        run("rm -f " + base + "*");
        {
            const Background recorder(command("--frequency 14.1M 2>" + scratch.path("log")));
            ASSERT_TRUE(holds("night-1.sigmf-data", 0));
            rig.radio.inject({Fault::Kind::Drop, 3});
            ASSERT_TRUE(scratch.comesToHold("night-1.sigmf-meta", "},\n  {"));
            ASSERT_TRUE(holds("night-1.sigmf-data", scratch.read("night-1.sigmf-data").size() + 100000));
            recorder.signal(signal);
            if (signal == SIGINT) EXPECT_TRUE(scratch.comesToHold("log", "216 samples lost"));
            if (signal == SIGINT) EXPECT_TRUE(rig.reaches("running", 0));
        }
        expectWholeCollection("night");
        const Recorded recorded(base + "-1");
        EXPECT_EQ(recorded.indexOf(1) - recorded.startOf(1), 216);
        recorded.expectTrue();
    }
}

TEST_F(Record, AnInterruptAtALowRateWaitsForWhatTheFilterHolds) {
    const Background recorder(fmt::format("shortwave-util record {} --rate 10 --frequency 10M --output {} 2>/dev/null",
                                          rig.arguments(), base));
    ASSERT_TRUE(holds("night.sigmf-data", 0));
    const Duration interrupted = utcNow();
    recorder.signal(SIGINT);
    ASSERT_TRUE(rig.reaches("running", 0));
    const Recorded recorded(base);
    const std::size_t last = recorded.segments.size() - 1;
    const auto count = static_cast<std::int64_t>(recorded.bytes.size() / sizeof(Sample) - recorded.startOf(last));
    EXPECT_GT(recorded.timeOf(last) + count * 100ms, interrupted - 1s);
}

TEST_F(Record, GoesOnAfterAnOutageAndEndsOnTimeInOne) {
    const Background recorder(command("--seconds 8 2>" + scratch.path("log")));
    ASSERT_TRUE(holds("night.sigmf-data", 0));
    rig.radio.setPower(false);
    ASSERT_TRUE(scratch.comesToHold("log", "lost Hermes"));
    rig.radio.setPower(true);
    ASSERT_TRUE(eventually([&] {
        return scratch.read("night.sigmf-meta").find("},\n  {") != std::string::npos ||
               scratch.read("log").find("0:00:08") != std::string::npos;
    }));
    rig.radio.setPower(false);
    ASSERT_TRUE(scratch.comesToHold("log", "0:00:08"));
    const Recorded recorded(base);
    EXPECT_THAT(scratch.read("log"), HasSubstr(fmt::format(" {} samples lost", 8 * 48000 - recorded.bytes.size() / 8)));
    for (std::size_t segment = 1; segment < recorded.segments.size(); ++segment)
        EXPECT_EQ(samplesIn(recorded.timeOf(segment) - recorded.timeOf(0), 48000), recorded.indexOf(segment));
}

TEST_F(Record, AFullDiskEndsItWithWholeFilesOfOneLength) {
    const Outcome outcome = run("prlimit --fsize=100001 " + command("--frequency 14.1M 2>&1"));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.output, HasSubstr("File too large; what was recorded until then is whole"));
    expectWholeCollection("night");
    Recorded(base + "-0").expectTrue();
    EXPECT_EQ(Recorded(base + "-0").bytes.size(), Recorded(base + "-1").bytes.size());
}

TEST_F(Record, BadRequestsAreExplainedAndTouchNothing) {
    scratch.write("night-1.sigmf-data", "precious");
    for (const auto& [options, message] : std::map<std::string, std::string>{
             {"--frequency 14.1M", "night-1.sigmf-data: File exists"},
             {"--frequency 144M", "cannot tune to 144000000 Hz"},
             {"--frequency 1 --frequency 2 --frequency 3 --frequency 4", "this radio can receive 4"},
             {"--antenna ANT9", "no antenna ANT9"},
             {"--at noon", "give minute, hour, or a time"},
             {"--at 2020-01-01T00:00Z", "has passed"}}) {
        const Outcome outcome = run(command(options + " --seconds 1 2>&1"));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.output, HasSubstr(message));
    }
    EXPECT_EQ(run("cat " + base + "*; ls " + base + "* | wc -l").output, "precious1\n");
    EXPECT_EQ(rig.fact("starts"), 0);
}

TEST_F(Record, WaitsForTheNextWholeMinuteOrHour) {
    for (const auto& [word, ending] : {std::pair{"minute", ":00.000000000Z"}, {"hour", ":00:00.000000000Z"}}) {
        base = scratch.path(word);
        const Background recorder(command(fmt::format("--at {} 2>{}.log", word, base)));
        EXPECT_TRUE(scratch.comesToHold(word + std::string(".log"), ending));
        recorder.signal(SIGINT);
        EXPECT_TRUE(rig.reaches("running", 0));
    }
}

TEST(IsoTimes, AreReadAsPeopleWriteThem) {
    constexpr Duration evening = 1801418400s;
    for (const char* text : {"2027-01-31T18:00:00Z", "2027-01-31 18:00z", "20270131T180000Z",
                             " 2027-01-31T19:30+01:30 ", "2027-01-31T13:00:00,0-05"})
        EXPECT_EQ(parseIsoTime(text), evening) << text;
    EXPECT_EQ(util::formatIsoTime(evening + 1ns), "2027-01-31T18:00:00.000000001Z");
    EXPECT_EQ(parseIsoTime("2027-01-31T18:00:00.0000000019Z"), evening + 1ns);
    setenv("TZ", "CET-1", 1);
    EXPECT_EQ(parseIsoTime("2027-01-31T19:00"), evening);
    for (const char* text :
         {"", "2027-01-31", "2027-02-29T18:00Z", "2027-01-31T24:00Z", "2027-01-31T18:00Zulu", "9999-01-31T18:00Z"})
        EXPECT_EQ(parseIsoTime(text), std::nullopt) << text;
}

// tests/recordings holds what release 0.2.0 wrote. It must never change.
TEST(StoredFormat, TheFirstReleasesRecordingIsStillWhatWeWrite) {
    const std::string kept = SHORTWAVE_SOURCE_DIR "/tests/recordings/two_bands";
    std::array recorded{Recorded(kept + "-0"), Recorded(kept + "-1")};
    ASSERT_GT(recorded[0].segments.size(), 1);
    const Scratch scratch;
    {
        util::Tape tape({scratch.path("two_bands")}, {"shortwave-util 0.2.0",
                                                      "Hermes-Lite 2",
                                                      "hermeslite2",
                                                      "00:1c:c0:a2:00:01",
                                                      "host",
                                                      HostFormat::Cs16,
                                                      1000,
                                                      {{7.11e6, 19, "ANT1"}, {14.1e6, 19, "ANT1"}}});
        for (std::size_t segment = 0; segment < recorded[0].segments.size(); ++segment) {
            const std::size_t start = recorded[0].startOf(segment);
            const std::size_t end = segment + 1 < recorded[0].segments.size() ? recorded[0].startOf(segment + 1)
                                                                              : recorded[0].bytes.size() / 4;
            tape.add(recorded[0].timeOf(segment),
                     std::array<void*, 2>{&recorded[0].bytes[4 * start], &recorded[1].bytes[4 * start]}, end - start,
                     true);
        }
    }
    for (const char* ending : {".sigmf-collection", "-0.sigmf-meta", "-0.sigmf-data", "-1.sigmf-meta", "-1.sigmf-data"})
        EXPECT_EQ(scratch.read(std::string("two_bands") + ending), contentOf(kept + ending)) << ending;
}

}  // namespace
}  // namespace shortwave::test
