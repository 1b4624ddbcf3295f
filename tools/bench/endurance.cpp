// The long runs: reception under random faults, and one long transmission.

#include <SoapySDR/Formats.h>
#include <fmt/format.h>

#include <SoapySDR/Logger.hpp>
#include <algorithm>
#include <list>

#include "tools/bench/bench.hpp"
#include "tools/bench/count_audit.hpp"
#include "tools/bench/staller.hpp"
#include "tools/sim/emulator.hpp"
#include "transport/base/text.hpp"

namespace shortwave::bench {
namespace {

std::string violationsOf(sim::Emulator& radio) {
    return radio.with([](sim::World& world) { return join({world.violations.begin(), world.violations.end()}, "; "); });
}

// A thread that only sleeps, to tell the machine's stalls from the driver's.
class StallWatch : Pinned {
public:
    [[nodiscard]] Duration longest() const { return longest_; }

private:
    void watch(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            const auto due = Clock::now() + 2ms;
            std::this_thread::sleep_until(due);
            longest_ = std::max<Duration>(longest_, Clock::now() - due);
        }
    }

    std::atomic<Duration> longest_{};
    std::jthread thread_{[this](const std::stop_token& stop) { watch(stop); }};
};

// One radio, a thread that checks its every sample, and one that torments it.
class Victim : Pinned {
public:
    Victim(const sim::Config& config, double rate, unsigned seed)
        : radio_(config),
          device_(openDevice(fmt::format("driver=shortwave,addr={}:{}", config.address.text(), config.port))),
          audit_(rate, {0, 1}),
          random_(seed) {
        for (const std::size_t channel : {0, 1}) device_->setSampleRate(SOAPY_SDR_RX, channel, rate);
        stream_ = device_->setupStream(SOAPY_SDR_RX, SOAPY_SDR_CF32, {0, 1});
        if (device_->activateStream(stream_) != 0) throw std::runtime_error(config.model + " did not start");
        reader_ = std::jthread([this](const std::stop_token& stop) { read(stop); });
        tormentor_ = std::jthread([this](const std::stop_token& stop) {
            while (!stop.stop_requested()) torment();
        });
    }

    void relent() { tormentor_.request_stop(); }

    // False if anything was wrong.
    bool finish() {
        tormentor_ = {};
        const bool flows = awaitFlow();
        reader_ = {};
        const auto exact = std::count_if(audit_.gaps.begin(), audit_.gaps.end(),
                                         [](CountAudit::Gap gap) { return gap.byTime == gap.byCount; });
        const std::string problem =
            audit_.problem + violationsOf(radio_) + (flows && !stuck_ ? "" : "it did not come back");
        fmt::print(
            "{:<20} {:>11} samples checked on each of 2 channels; {} packet faults, {} reader stalls, {} outages; {} "
            "gaps, {} of them exact; slowest return {:.2f} s; {}\n",
            radio_.model().fullName(), audit_.delivered, faults_, stalls_, outages_, audit_.gaps.size(), exact,
            toSeconds(slowestReturn_), problem.empty() ? "nothing wrong" : problem);
        return problem.empty();
    }

private:
    void read(const std::stop_token& stop) {
        std::array<std::vector<Sample>, 2> buffers{std::vector<Sample>(4096), std::vector<Sample>(4096)};
        const std::array<void*, 2> addresses{buffers[0].data(), buffers[1].data()};
        audit_.gaps.reserve(100000);
        for (std::minstd_rand sizes; !stop.stop_requested();) {
            if (stallRequested_.exchange(false)) std::this_thread::sleep_for(900ms);
            int flags = 0;
            long long time = 0;
            const int got = device_->readStream(stream_, addresses.data(), 1 + sizes() % 4096, flags, time);
            if (got == SOAPY_SDR_OVERFLOW) audit_.overflow();
            if (got <= 0) continue;
            audit_.samples(time, std::array<std::span<const Sample>, 2>{std::span(buffers[0]).first(got),
                                                                        std::span(buffers[1]).first(got)});
            newestTime_ = time;
        }
    }

    bool awaitFlow() {
        const long long since = device_->getHardwareTime();
        const auto deadline = Clock::now() + 30s;
        while (newestTime_ < since && Clock::now() < deadline) std::this_thread::sleep_for(5ms);
        return newestTime_ >= since;
    }

    void outage(const std::function<void(bool)>& setPresent) {
        setPresent(false);
        std::this_thread::sleep_for(std::chrono::milliseconds(1800 + random_() % 3000));
        setPresent(true);
        const auto back = Clock::now();
        stuck_ = !awaitFlow() || stuck_;
        slowestReturn_ = std::max<Duration>(slowestReturn_, Clock::now() - back);
        ++outages_;
    }

    void torment() {
        using enum sim::Fault::Kind;
        std::this_thread::sleep_for(std::chrono::milliseconds(50 + random_() % 300));
        const auto fate = random_() % 200;
        if (fate == 0) return outage([this](bool present) { radio_.setPower(present); });
        if (fate == 1)
            return outage([this](bool present) { radio_.with([&](sim::World& world) { world.cableIn = present; }); });
        if (fate == 2) {
            stallRequested_ = true;
            ++stalls_;
            return std::this_thread::sleep_for(1s);
        }
        const std::array<sim::Fault, 6> faults{{{Drop, 1 + random_() % 8},
                                                {Repeat},
                                                {Delay, 1 + random_() % 4},
                                                {Stray, 1000 + random_() % 20000},
                                                {Mangle},
                                                {Drop, 1, 1}}};
        radio_.inject(faults.at(fate % faults.size()));
        ++faults_;
    }

    sim::Emulator radio_;
    DeviceOwner device_;
    SoapySDR::Stream* stream_ = nullptr;
    CountAudit audit_;
    std::mt19937 random_;
    std::atomic<long long> newestTime_ = 0;
    std::atomic<bool> stallRequested_ = false;
    unsigned faults_ = 0;
    unsigned stalls_ = 0;
    unsigned outages_ = 0;
    bool stuck_ = false;
    Duration slowestReturn_{};
    std::jthread reader_;
    std::jthread tormentor_;
};

}  // namespace

int soak(double seconds, unsigned seed) {
    SoapySDR::setLogLevel(SOAPY_SDR_ERROR);
    std::list<Victim> victims;
    for (const auto& [model, rate] :
         {std::pair("hermeslite2", 192000), {"hpsdr2/orion2", 384000}, {"netsdr", 250000}, {"tangerine", 96000}}) {
        // Each on its own port, or looking for one would end the Tangerine's session.
        const auto unit = static_cast<unsigned>(victims.size() + 1);
        victims.emplace_back(sim::Config{.model = model,
                                         .address = {0x7F000000 + unit},
                                         .port = static_cast<std::uint16_t>(2000 * unit),
                                         .unit = unit,
                                         .counting = true},
                             rate, seed + unit);
    }
    std::this_thread::sleep_for(fromSeconds(seconds / 10));
    const double early = residentMegabytes();
    std::this_thread::sleep_for(fromSeconds(seconds * 0.9));
    const double late = residentMegabytes();
    for (Victim& victim : victims) victim.relent();
    const auto sound = std::count_if(victims.begin(), victims.end(), std::mem_fn(&Victim::finish));
    fmt::print("resident memory: {:.2f} MB after a tenth of the run, {:.2f} MB at its end\n", early, late);
    return sound == std::ssize(victims) && (late < early + 3 || seconds < 60) ? 0 : 1;
}

int transmitAtLength(const std::string& model, double ppm, double writeMs, double stallMs, double seconds) {
    sim::Emulator radio({.model = model, .counting = true, .clockPpm = ppm});
    const DeviceOwner device = openDevice("driver=shortwave,addr=127.0.0.1,tx_timeout_s=0");
    device->setFrequency(SOAPY_SDR_TX, 0, 7.1e6);
    device->setGain(SOAPY_SDR_TX, 0, device->getGainRange(SOAPY_SDR_TX, 0).maximum());
    SoapySDR::Stream* const stream = device->setupStream(SOAPY_SDR_TX, SOAPY_SDR_CF32);
    if (device->activateStream(stream) != 0) return 1;
    const std::vector<Sample> samples(static_cast<std::size_t>(device->getSampleRate(SOAPY_SDR_TX, 0) * writeMs / 1000),
                                      {0.5F, 0});
    const void* const buffer = samples.data();
    int flags = 0;
    unsigned reported = 0;
    std::optional<Staller> staller;
    if (stallMs != 0) staller.emplace(fromSeconds(stallMs / 1000));
    const StallWatch machine;
    for (const auto end = Clock::now() + fromSeconds(seconds); Clock::now() < end;) {
        if (device->writeStream(stream, &buffer, samples.size(), flags, 0, 1000000) < 0) return 1;
        std::size_t channels = 0;
        int eventFlags = 0;
        long long time = 0;
        reported += device->readStreamStatus(stream, channels, eventFlags, time, 0) == SOAPY_SDR_UNDERFLOW ? 1 : 0;
    }
    if (staller) fmt::print("the process was stopped {} times, for {} ms each\n", staller->finish(), stallMs);
    device->closeStream(stream);
    const auto transmissions = radio.with([](sim::World& world) { return world.transmitter.transmissions; });
    for (const sim::Transmission& sent : transmissions) {
        fmt::print("{}: the radio's queue held {:.1f} to {:.1f} ms, and ran empty {} times\n", model,
                   toSeconds(sent.leastQueued) * 1e3, toSeconds(sent.mostQueued) * 1e3, sent.underflows);
    }
    fmt::print("{} underflows were reported; the machine's longest stall was {:.1f} ms\n", reported,
               toSeconds(machine.longest()) * 1e3);
    fmt::print("{}\n", violationsOf(radio).empty() ? "nothing wrong" : violationsOf(radio));
    return !transmissions.empty() && violationsOf(radio).empty() ? 0 : 1;
}

}  // namespace shortwave::bench
