#include "tools/util/record/record.hpp"

#include <SoapySDR/Formats.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <thread>

#include "tools/util/open_radio.hpp"
#include "tools/util/record/iso_time.hpp"
#include "tools/util/record/tape.hpp"
#include "transport/base/text.hpp"
#include "transport/os/terminal.hpp"

namespace shortwave::util {
namespace {

// The slowest radio starts within this.
constexpr Duration startingTime = 2s;

// The first time that --at allows, from `now`.
Duration startFor(const std::string& at, Duration now) {
    const std::string word = lowerCase(trim(at));
    if (word == "minute") return std::chrono::ceil<std::chrono::minutes>(now + startingTime);
    if (word == "hour") return std::chrono::ceil<std::chrono::hours>(now + startingTime);
    const auto time = parseIsoTime(at);
    if (!time)
        throw std::invalid_argument("--at " + at +
                                    " is not valid: give minute, hour, or a time such as 2027-01-31T18:00:00Z");
    if (*time < now)
        throw std::invalid_argument(fmt::format("--at {} has passed; it is now {}", at, formatIsoTime(now)));
    return *time;
}

std::string baseOf(const std::string& output) {
    const std::filesystem::path path(output);
    if (!path.has_filename()) throw std::invalid_argument("--output needs the start of a file's name, as in night/40m");
    const std::string extension = path.extension().string();
    return extension.starts_with(".sigmf") ? output.substr(0, output.size() - extension.size()) : output;
}

Subject::Channel setUpChannel(SoapySDR::Device& device, std::size_t channel, const RecordRequest& request) {
    const double hertz = request.frequencies[channel];
    device.setSampleRate(SOAPY_SDR_RX, channel, request.rate);
    device.setFrequency(SOAPY_SDR_RX, channel, hertz);
    device.setAntenna(SOAPY_SDR_RX, channel, request.antenna);
    if (request.gain) device.setGain(SOAPY_SDR_RX, channel, *request.gain);
    const std::string antenna = device.getAntenna(SOAPY_SDR_RX, channel);
    if (!request.antenna.empty() && lowerCase(antenna) != lowerCase(trim(request.antenna)))
        throw std::invalid_argument("this radio has no antenna " + request.antenna);
    return {hertz, device.getGain(SOAPY_SDR_RX, channel), antenna};
}

Subject setUpRadio(SoapySDR::Device& device, const RecordRequest& request) {
    std::size_t receivers = 0;
    while (device.getChannelInfo(SOAPY_SDR_RX, receivers)["kind"] == "iq") ++receivers;
    if (request.frequencies.size() > receivers)
        throw std::invalid_argument(fmt::format("{} frequencies were given, and this radio can receive {}",
                                                request.frequencies.size(), receivers));
    const bool keepsUtc = !request.hostTime && std::chrono::abs(Duration(device.getHardwareTime()) - utcNow()) < 24h;
    if (!keepsUtc) device.setTimeSource("host");
    auto info = device.getHardwareInfo();
    Subject subject{"shortwave-util " SHORTWAVE_VERSION,
                    info["product"],
                    device.getHardwareKey(),
                    info["serial"],
                    keepsUtc ? "radio" : "host",
                    request.format == "ci16" ? HostFormat::Cs16 : HostFormat::Cf32};
    for (std::size_t channel = 0; channel < request.frequencies.size(); ++channel)
        subject.channels.push_back(setUpChannel(device, channel, request));
    subject.rate = device.getSampleRate(SOAPY_SDR_RX, 0);
    if (!(std::abs(subject.rate - request.rate) <= 1))
        throw std::invalid_argument(
            fmt::format("{} S/s is not available; the nearest is {}", request.rate, subject.rate));
    return subject;
}

// Starting can change what the radio gives.
void requireAsDescribed(const SoapySDR::Device& device, const Subject& subject) {
    for (std::size_t channel = 0; channel < subject.channels.size(); ++channel) {
        const double asked = subject.channels[channel].frequency;
        const double tuned = device.getFrequency(SOAPY_SDR_RX, channel);
        const double rate = device.getSampleRate(SOAPY_SDR_RX, channel);
        if (!(std::abs(tuned - asked) < 1e-3))
            throw std::invalid_argument(
                fmt::format("the radio cannot tune to {:.0f} Hz; it is at {:.0f}", asked, tuned));
        if (rate != subject.rate)
            throw std::invalid_argument(fmt::format("the radio gives {} S/s; ask for that", rate));
    }
}

// On standard error, and never fails: the recording matters more.
class Progress {
public:
    void show(const Tape& tape) {
        if (Clock::now() < due_) return;
        due_ = Clock::now() + (live_ ? 500ms : 5s);
        print(tape, live_ ? "\x1b[K\r" : "\n");
    }
    static void print(const Tape& tape, const char* end) {
        const Duration time = tape.elapsed();
        tell(fmt::format("{}:{:02}:{:02}  {:.1f} MB  {} samples lost{}", time / 1h, time % 1h / 1min, time % 1min / 1s,
                         static_cast<double>(tape.bytes()) / 1e6, tape.lost(), end));
    }
    static void tell(const std::string& text) { std::fputs(text.c_str(), stderr); }

private:
    bool live_ = isTerminal(stderr);
    Clock::time_point due_;
};

void runTape(SoapySDR::Device& device, const Subject& subject, std::optional<Duration> start, Tape& tape) {
    constexpr std::size_t blockSamples = 16384;
    std::vector<std::size_t> channels(subject.channels.size());
    std::iota(channels.begin(), channels.end(), 0);
    std::vector<Sample> memory(channels.size() * blockSamples);
    std::vector<void*> buffers;
    buffers.reserve(channels.size());
    for (const std::size_t channel : channels) buffers.push_back(&memory[channel * blockSamples]);
    Reception reception(device, channels, {}, subject.format == HostFormat::Cs16 ? SOAPY_SDR_CS16 : SOAPY_SDR_CF32,
                        start);
    requireAsDescribed(device, subject);

    Progress progress;
    // What has been received by then is still written, though at a low rate it takes seconds to leave the filter.
    const Duration heldBack = fromSeconds(60 / subject.rate);
    std::optional<Duration> stopAt;
    for (bool afterGap = false; !tape.full(); progress.show(tape)) {
        const Duration now(device.getHardwareTime());
        if (!stopAt && takeInterruption()) stopAt = now;
        const Reception::Block block = reception.read(buffers, blockSamples);
        if (block.count > 0)
            tape.add(block.time, buffers, static_cast<std::size_t>(block.count), std::exchange(afterGap, false));
        afterGap = afterGap || block.count == SOAPY_SDR_OVERFLOW;
        const bool dry = stopAt && block.count != SOAPY_SDR_OVERFLOW && now >= *stopAt + heldBack;
        if (stopAt && (block.count > 0 ? block.time >= *stopAt : dry)) return;
        const auto end = tape.endTime();
        if (block.count < 0 && end && now > *end && device.readSensor("connected") == "false") tape.skipTo(now);
    }
}

}  // namespace

void record(const std::string& arguments, const RecordRequest& request) {
    const auto lengthOf = [](std::optional<double> seconds) {
        return seconds ? std::optional(fromSeconds(*seconds)) : std::nullopt;
    };
    Tape::Plan plan{baseOf(request.output), std::nullopt, lengthOf(request.seconds), lengthOf(request.splitSeconds)};
    if (!request.at.empty()) plan.start = startFor(request.at, utcNow());
    SoapySDR::Kwargs deviceArguments = parseArguments(arguments);
    // It lets the disk stall for that long, within the module's limit on memory.
    deviceArguments.insert({"buffer_ms", request.frequencies.size() <= 16 ? "2000" : "1000"});
    // Zeros would pass for samples.
    deviceArguments["gaps"] = "overflow";
    const DeviceOwner device = openOnlyRadio(deviceArguments);
    const Subject subject = setUpRadio(*device, request);
    requireAsDescribed(*device, subject);
    // Opening may have taken a while.
    if (plan.start && !parseIsoTime(request.at)) plan.start = startFor(request.at, utcNow());

    catchInterruptions(Catch::Stops);
    Tape tape(plan, subject);
    if (plan.start) Progress::tell("Starting at " + formatIsoTime(*plan.start) + "\n");
    // The radio's clock would drift from the host's if it ran meanwhile.
    while (plan.start && utcNow() < *plan.start - 2 * startingTime) {
        if (takeInterruption()) return Progress::tell("Nothing was recorded.\n");
        std::this_thread::sleep_for(50ms);
    }
    try {
        runTape(*device, subject, plan.start, tape);
    } catch (const std::system_error& failure) {
        Progress::print(tape, "\n");
        throw std::runtime_error(std::string(failure.what()) + "; what was recorded until then is whole");
    }
    Progress::print(tape, "\n");
    if (tape.bytes() == 0) throw std::runtime_error("no samples came, so nothing was recorded");
}

}  // namespace shortwave::util
