// The real SDRangel, through its server's REST interface. '.ci/run sdrangel' installs it and runs these.

#include <fmt/format.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

using Json = nlohmann::json;

class Sdrangel : public RowTest {
protected:
    void SetUp() override {
        SKIP_UNLESS_ISOLATED();
        if (run("command -v sdrangelsrv && command -v curl").status != 0) GTEST_SKIP() << "not installed: sdrangelsrv";
        server_.emplace(fmt::format("env HOME={0} sdrangelsrv --soapy >{0}log 2>&1", scratch_.path("")));
        ASSERT_TRUE(eventually([] { return run("curl -sf 127.0.0.1:8091/sdrangel").status == 0; }))
            << scratch_.read("log");
    }

    void TearDown() override {
        if (HasFailure()) std::fputs(scratch_.read("log").c_str(), stdout);
    }

    static Json call(const std::string& method, const std::string& path, const Json& body = Json::object()) {
        const Outcome outcome = run(
            fmt::format("curl -s --fail-with-body -X {} 127.0.0.1:8091/sdrangel{} -d '{}'", method, path, body.dump()));
        return outcome.status == 0 ? Json::parse(outcome.output) : Json();
    }

    static void order(const std::string& method, const std::string& path, const Json& body = Json::object()) {
        EXPECT_FALSE(call(method, path, body).is_null()) << method << path << body;
    }

    static void await(const std::string& path, const std::string& pointer, const Json& value) {
        EXPECT_TRUE(eventually([&] { return HasFailure() || call("GET", path).flatten()[pointer] == value; }))
            << path << pointer;
    }

    // Such orders are queued, and asking about a set that is being built crashes the server. So a feature is added
    // through the same queue, and awaited.
    void build(const std::string& method, const std::string& path, const Json& body = Json::object()) {
        order(method, path, body);
        order("POST", "/featureset/feature", {{"featureType", "AntennaTools"}});
        await("/featureset", "/featurecount", ++features_);
    }

    struct Set {
        std::string path;
        int direction;
        int channels = 0;
    };

    Set addDevice(int direction, std::size_t channel) {
        const int angels = direction == tx ? 1 : 0;
        Set set{fmt::format("/deviceset/{}", sets_++), angels};
        build("POST", fmt::format("/deviceset?direction={}", angels));
        build("PUT", set.path + "/device",
              {{"hwType", "SoapySDR"}, {"direction", angels}, {"deviceStreamIndex", channel}});
        await(set.path, "/samplingDevice/hwType", "SoapySDR");
        return set;
    }

    static void tune(const Set& set, int hertz, int rate, Json settings = Json::object()) {
        const std::string group = set.direction == 1 ? "soapySDROutputSettings" : "soapySDRInputSettings";
        settings.update({{"centerFrequency", hertz}, {"devSampleRate", rate}});
        order("PATCH", set.path + "/device/settings",
              {{"deviceHwType", "SoapySDR"}, {"direction", set.direction}, {group, settings}});
        await(set.path + "/device/settings", "/" + group + "/centerFrequency", hertz);
    }

    void addChannel(Set& set, const std::string& type, const Json& settings) {
        const Json kind{{"channelType", type}, {"direction", set.direction}};
        build("POST", set.path + "/channel", kind);
        Json body = kind;
        body[type + "Settings"] = settings;
        order("PATCH", fmt::format("{}/channel/{}/settings", set.path, set.channels++), body);
    }

    static void setRunning(const Set& set, bool running) {
        order(running ? "POST" : "DELETE", set.path + "/device/run");
        await(set.path + "/device/run", "/state", running ? "running" : "idle");
    }

    // The set's first channel must be a file sink. Its files have a header and then pairs of 24-bit words in 32 bits.
    Samples record(const Set& set) {
        constexpr std::size_t headerBytes = 32;
        std::vector<std::int32_t> words(std::size_t{2} * 8192);
        const std::string folder = scratch_.path(fmt::format("take{}", ++takes_));
        std::filesystem::create_directory(folder);
        const auto channel = [&](const char* method, const char* part, const char* group, const Json& value) {
            order(method, set.path + "/channel/0/" + part,
                  {{"channelType", "FileSink"}, {"direction", 0}, {group, value}});
        };
        channel("PATCH", "settings", "FileSinkSettings", {{"fileRecordName", folder + "/iq.sdriq"}});
        channel("POST", "actions", "FileSinkActions", {{"record", 1}});
        std::string bytes;
        EXPECT_TRUE(eventually([&] {
            for (const auto& file : std::filesystem::directory_iterator(folder)) bytes = contentOf(file.path());
            return bytes.size() >= headerBytes + std::span(words).size_bytes();
        }));
        channel("POST", "actions", "FileSinkActions", {{"record", 0}});
        bytes.resize(headerBytes + std::span(words).size_bytes());
        std::memcpy(words.data(), &bytes[headerBytes], std::span(words).size_bytes());
        Samples samples;
        for (std::size_t i = 0; i < words.size(); i += 2)
            samples.emplace_back(static_cast<float>(words[i]) / 0x1p23F, static_cast<float>(words[i + 1]) / 0x1p23F);
        return samples;
    }

    // Samples of the old tuning may still be on their way.
    bool comesToHear(const Set& set, double rate, double offset) {
        return eventually([&] { return HasFailure() || purityAt(record(set), rate, offset) > 0.99; });
    }

    // The latest quarter of a second on the air, once it satisfies `judge`. A stall of the machine spoils one.
    bool comesToSend(const std::function<bool(const Samples&)>& judge) {
        const auto count = static_cast<std::ptrdiff_t>(transmitRate() / 4);
        return eventually([&] {
            const auto all = rig.transmissions();
            if (HasFailure()) return true;
            if (all.empty() || std::ssize(all.back().samples) < 4 * count) return false;
            return judge({all.back().samples.end() - count, all.back().samples.end()});
        });
    }

    [[nodiscard]] int transmitRate() const { return row.is("hpsdr2") ? 192000 : 48000; }

private:
    const Scratch scratch_;
    std::optional<Background> server_;
    int sets_ = 0;
    int takes_ = 0;
    int features_ = 0;
};

INSTANTIATE_TEST_SUITE_P(On, Sdrangel, testing::ValuesIn(rowsWhere([](const Row& row) { return row.typical; })),
                         nameOfRow);

TEST_P(Sdrangel, ReceivesTwoChannelsThroughARetuneAndARateChange) {
    rig.setAir({{7.103e6, -30}, {14.195e6, -30}, {10.107e6, -30}});
    const auto rates = row.is("rfspace") ? std::pair{100000, 50000} : std::pair{48000, 96000};
    std::vector<Set> sets;
    for (std::size_t channel = 0; channel < std::min<std::size_t>(row.receivers, 2); ++channel) {
        Set& set = sets.emplace_back(addDevice(rx, channel));
        tune(set, channel == 0 ? 7'100'000 : 14'200'000, rates.first);
        addChannel(set, "FileSink", {{"log2Decim", 0}});
        setRunning(set, true);
        // Only now can it be stopped: with two channels running, that makes SDRangel 7.27 write through a null pointer.
        if (channel != 0) continue;
        EXPECT_TRUE(comesToHear(set, rates.first, 3000));
        setRunning(set, false);
        EXPECT_TRUE(rig.reaches("running", 0));
        setRunning(set, true);
    }
    EXPECT_TRUE(comesToHear(sets[0], rates.first, 3000));
    if (sets.size() > 1) EXPECT_TRUE(comesToHear(sets[1], rates.first, -5000));
    tune(sets[0], 10'100'000, rates.first);
    EXPECT_TRUE(comesToHear(sets[0], rates.first, 7000));
    tune(sets[0], 10'100'000, rates.second);
    EXPECT_TRUE(comesToHear(sets[0], rates.second, 7000));
    if (sets.size() > 1) EXPECT_TRUE(comesToHear(sets[1], rates.second, -5000));
    EXPECT_THAT(rig.transmissions(), testing::IsEmpty());
}

class SdrangelTransmits : public Sdrangel {
protected:
    // Each modulator has an offset and a depth.
    void send(const std::vector<std::pair<int, double>>& modulators, const std::function<bool(const Samples&)>& judge) {
        Set set = addDevice(tx, 0);
        tune(set, 14'200'000, transmitRate(), {{"globalGain", 20}});
        for (const auto& [offset, depth] : modulators) {
            addChannel(
                set, "AMMod",
                {{"inputFrequencyOffset", offset}, {"modFactor", depth}, {"modAFInput", 1}, {"toneFrequency", 1000}});
        }
        setRunning(set, true);
        EXPECT_TRUE(comesToSend(judge));
        setRunning(set, false);
        EXPECT_TRUE(rig.reaches("keyed", 0));
        EXPECT_NEAR(rig.transmissions().at(0).path.frequency, 14.2e6, 1);
    }

    [[nodiscard]] double level(const Samples& air, double hertz) const { return levelAt(air, transmitRate(), hertz); }
};

INSTANTIATE_TEST_SUITE_P(On, SdrangelTransmits, testing::ValuesIn(rowsWhere([](const Row& row) {
                             return row.is("hpsdr1/hermeslite2") || row.is("hpsdr2/saturn");
                         })),
                         nameOfRow);

TEST_P(SdrangelTransmits, AmAtTheDepthThatWasSet) {
    double depth = 0;
    send({{3000, 0.5}}, [&](const Samples& air) {
        depth = 2 * std::pow(10, (level(air, 4000) - level(air, 3000)) / 20);
        return std::abs(depth - 0.5) < 0.005 && purityAt(air, transmitRate(), 3000) > 0.88;
    });
    std::printf("depth %.3f\n", depth);
}

TEST_P(SdrangelTransmits, TwoTonesWithoutIntermodulation) {
    double imd3 = 0;
    send({{3000, 0}, {4500, 0}}, [&](const Samples& air) {
        imd3 = std::max(level(air, 1500), level(air, 6000)) - std::min(level(air, 3000), level(air, 4500));
        return imd3 < -80 && purityAt(air, transmitRate(), 3000) > 0.49;
    });
    std::printf("IMD3 %.1f dBc\n", imd3);
}

}  // namespace
}  // namespace shortwave::test
