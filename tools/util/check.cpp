#include "tools/util/check.hpp"

#include <fmt/format.h>

#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Version.hpp>
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <mutex>
#include <numeric>
#include <stdexcept>

#include "tools/util/analysis.hpp"
#include "tools/util/check_report.hpp"
#include "tools/util/open_radio.hpp"
#include "transport/base/text.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/system.hpp"
#include "transport/os/terminal.hpp"

namespace shortwave::util {
namespace {

constexpr const char* firewallAdvice =
    "A firewall may be blocking UDP from the radio: allow everything from its address.";

std::string lossAdvice() {
    return "Raise the socket buffer: " + socketBufferAdvice(std::size_t{4096} * 1024) +
           ". Check the link speed too: use a cable, at gigabit for high rates.";
}

struct DriverMessages {
    std::mutex mutex;
    std::vector<std::string> lines;
};

DriverMessages& driverMessages() {
    static DriverMessages messages;
    return messages;
}

void keepDriverMessage(SoapySDRLogLevel level, const char* text) {
    const std::scoped_lock lock(driverMessages().mutex);
    auto& lines = driverMessages().lines;
    if (level <= SOAPY_SDR_WARNING && std::find(lines.begin(), lines.end(), text) == lines.end())
        lines.emplace_back(text);
}

std::map<std::string, std::string> describeSystem() {
    return {{"shortwave", SHORTWAVE_VERSION},
            {"soapysdr", SoapySDR::getLibVersion()},
            {"rmem_max", socketBufferLimit()},
            {"system", systemName()}};
}

// Samples can be late but never early, so the promptest of the first third and of the last are compared.
std::optional<double> measureRate(Reception& reception, Duration length) {
    struct Arrival {
        double host;
        double lateness;
    };
    std::vector<Arrival> arrivals;
    auto deadline = Clock::now() + 1500ms;
    while (Clock::now() < deadline) {
        const auto time = reception.skip();
        if (!time) continue;
        if (arrivals.empty()) deadline = Clock::now() + length;
        arrivals.push_back(
            {toSeconds(Clock::now().time_since_epoch()), toSeconds(Clock::now().time_since_epoch() - *time)});
    }
    if (arrivals.size() < 3) return std::nullopt;
    const auto promptest = [](auto from, auto to) {
        return *std::min_element(from, to, [](Arrival a, Arrival b) { return a.lateness < b.lateness; });
    };
    const Arrival early = promptest(arrivals.begin(), arrivals.begin() + std::ssize(arrivals) / 3);
    const Arrival late = promptest(arrivals.end() - std::ssize(arrivals) / 3, arrivals.end());
    return reception.rate() * (1 - (late.lateness - early.lateness) / (late.host - early.host));
}

class Checker {
public:
    explicit Checker(bool asJson) : asJson_(asJson) { report_.system = describeSystem(); }

    bool run(const SoapySDR::Kwargs& arguments) {
        if (open(arguments) && add(tryStream("streaming", 1, usualRate_, 1s))) {
            if (report_.radio.contains("round_trip_ms")) attempt("network", [this] { return checkNetwork(); });
            attempt("sensors", [this] { return readSensors(); });
            attempt("spectral sense", [this] { return checkSense(); });
            attempt("gain", [this] { return checkGain(); });
            tryRates();
            tryChannelCounts();
        }
        device_.reset();
        const std::scoped_lock lock(driverMessages().mutex);
        report_.messages = driverMessages().lines;
        fmt::print("{}", asJson_ ? report_.asJson() : report_.ending());
        return !report_.failed();
    }

private:
    // False only if nothing came at all.
    bool add(const Finding& finding) {
        report_.findings.push_back(finding);
        if (!asJson_) fmt::print("{}", asText(finding));
        std::fflush(stdout);
        return everStreamed_;
    }

    void attempt(const std::string& name, const std::function<Finding()>& step) {
        Finding finding{};
        try {
            finding = step();
        } catch (const std::runtime_error& failure) {
            finding = {"", Verdict::CouldNotTell, failure.what()};
        }
        finding.name = name;
        add(finding);
    }

    bool open(const SoapySDR::Kwargs& arguments) {
        Finding finding{"opening", Verdict::Pass, "found and opened"};
        try {
            device_ = openOnlyRadio(arguments);
            report_.radio = device_->getHardwareInfo();
            report_.radio["model"] = device_->getHardwareKey();
            usualRate_ = device_->getSampleRate(SOAPY_SDR_RX, 0);
        } catch (const std::exception& failure) {
            finding = {"opening", Verdict::Fail, failure.what(),
                       "Check the firewall, and that the radio is not on another subnet: if it is, give addr=. For USB "
                       "access, " +
                           usbAccessAdvice() + "."};
        }
        if (!asJson_) fmt::print("{}", report_.heading());
        add(finding);
        return device_ != nullptr;
    }

    [[nodiscard]] std::string adviceOnSilence() const {
        const std::string& where = report_.radio.at("address");
        const auto address = Address::parse(where.substr(0, where.find(':')));
        if (!address) return "Try another USB port and cable, without a hub.";
        const auto networks = listInterfaces();
        if (std::any_of(networks.begin(), networks.end(),
                        [&](const Interface& network) { return network.contains(*address); }))
            return firewallAdvice;
        return "The radio is on another subnet than this computer. Give the computer an address there, or move the "
               "radio with 'shortwave-util set-ip'.";
    }

    [[nodiscard]] std::uint64_t lostSamples() const {
        return parseUnsigned(device_->readSensor("lost_samples")).value_or(0);
    }

    Finding tryStream(const std::string& name, std::size_t count, double rate, Duration length) {
        std::vector<std::size_t> channels(count);
        std::iota(channels.begin(), channels.end(), 0);
        for (const std::size_t channel : channels) device_->setSampleRate(SOAPY_SDR_RX, channel, rate);
        const std::uint64_t lostBefore = lostSamples();
        std::optional<double> measured;
        try {
            // Some radios send 2048 samples at a time.
            length = std::max(length, durationOf(4 * 2048, rate));
            // A stall of this program is not the radio's loss.
            Reception reception(*device_, channels, {{"buffer_ms", "2000"}});
            measured = measureRate(reception, length);
            // A stall of this machine can spoil one measurement.
            if (measured && std::abs(*measured / rate - 1) > 0.02) measured = measureRate(reception, 2 * length);
        } catch (const std::runtime_error& failure) {
            return {name, Verdict::Fail, failure.what(),
                    everStreamed_ ? "See what the driver said, below." : adviceOnSilence()};
        }
        if (!measured) return {name, Verdict::Fail, "no samples arrive", adviceOnSilence()};
        everStreamed_ = true;
        const std::uint64_t lost = lostSamples() - lostBefore;
        const std::string detail = fmt::format("{:.4g} kS/s measured, {} samples lost", *measured / 1000, lost);
        const char* const otherRate =
            "The radio runs at another rate than it was asked for; its gateware may have only that one.";
        // The driver has noticed, and resamples.
        if (device_->getBandwidth(SOAPY_SDR_RX, 0) < 0.5 * rate) return {name, Verdict::Fail, detail, otherRate};
        if (lost != 0) return {name, Verdict::Fail, detail, lossAdvice()};
        if (std::abs(*measured / rate - 1) < 0.05) return {name, Verdict::Pass, detail};
        if (std::abs(*measured / rate - 1) < 0.25)
            return {name, Verdict::CouldNotTell, detail, "Try again while the computer is less busy."};
        return {name, Verdict::Fail, detail, otherRate};
    }

    void tryRates() {
        std::vector<double> rates = device_->listSampleRates(SOAPY_SDR_RX, 0);
        std::reverse(rates.begin(), rates.end());
        const Duration length = std::clamp<Duration>(Duration(9s) / std::ssize(rates), 250ms, 800ms);
        std::vector<std::string> leftOut;
        for (const double rate : rates) {
            if (rate < 8000 || Clock::now() - began_ > 24s) {
                leftOut.push_back(fmt::format("{:.0f}", rate));
            } else {
                add(tryStream(fmt::format("rate {:.0f}", rate), 1, rate, length));
            }
        }
        if (!leftOut.empty()) add({"other rates", Verdict::CouldNotTell, "no time for " + join(leftOut)});
    }

    // The most channels first, since that is where a wrong count shows.
    void tryChannelCounts() {
        std::size_t count = 0;
        while (device_->getChannelInfo(SOAPY_SDR_RX, count)["kind"] == "iq") ++count;
        for (; count > 1 && Clock::now() - began_ < 33s; --count)
            add(tryStream(fmt::format("{} channels", count), count, usualRate_, 400ms));
        if (count > 1) add({"other counts", Verdict::CouldNotTell, fmt::format("no time for 2 to {} channels", count)});
    }

    // Jitter is how much later than the promptest packet the slowest came. This computer's own stalls count too, as
    // they do on the air.
    Finding checkNetwork() {
        const std::uint64_t lostBefore = lostSamples();
        Reception reception(*device_, {0}, {{"latency_ms", "0"}});
        std::vector<double> lateness;
        constexpr Duration length = 1s;
        for (auto end = Clock::now() + 5s; Clock::now() < end;) {
            const auto time = reception.skip();
            if (time && lateness.empty()) end = Clock::now() + length;
            if (time) lateness.push_back(toSeconds(Clock::now().time_since_epoch() - *time) * 1000);
        }
        if (lateness.empty()) return {"", Verdict::CouldNotTell, "no samples arrive"};
        const double jitter = std::ranges::max(lateness) - std::ranges::min(lateness);
        const double loss = static_cast<double>(lostSamples() - lostBefore) / (usualRate_ * toSeconds(length));
        const std::string detail =
            fmt::format("{}, round trip {} ms, loss {:.2f}%, jitter {:.1f} ms", report_.radio["interface"],
                        report_.radio["round_trip_ms"], 100 * loss, jitter);
        const auto lead = parseNumber(report_.radio.contains("tx_lead_ms") ? report_.radio["tx_lead_ms"] : "");
        if (!lead) return {"", Verdict::Pass, detail};
        // The driver tops the queue up only every few milliseconds.
        if (loss == 0 && jitter < *lead - 5) return {"", Verdict::Pass, detail + ": good enough to transmit"};
        return {"", Verdict::CouldNotTell, detail + ": not good enough to transmit",
                "Use a cable and an idle computer, or raise tx_lead_ms."};
    }

    [[nodiscard]] Finding readSensors() const {
        std::vector<std::string> readings;
        bool plausible = true;
        for (const std::string& sensor : device_->listSensors()) {
            const std::string value = device_->readSensor(sensor);
            if (!value.empty()) readings.push_back(fmt::format("{}={}", sensor, value));
            const double number = parseNumber(value).value_or(12);
            plausible = plausible && (sensor != "supply_voltage" || (number > 4 && number < 60)) &&
                        (sensor != "temperature" || (number > -20 && number < 90));
            plausible = plausible && (sensor != "overload" || value != "true");
        }
        return {"", plausible ? Verdict::Pass : Verdict::CouldNotTell, join(readings),
                plausible
                    ? ""
                    : "A reading is odd. An overload wants less gain; for the others, name the product with model=."};
    }

    Spectrum listenAt(Reception& reception, double hertz) {
        device_->setFrequency(SOAPY_SDR_RX, 0, hertz);
        return Spectrum::ofComplex(reception.take(8192), 2048, 0, usualRate_);
    }

    // A carrier must move down when the tuning moves up.
    Finding checkSense() {
        device_->setSampleRate(SOAPY_SDR_RX, 0, usualRate_);
        if (device_->getFrequencyRange(SOAPY_SDR_RX, 0).back().maximum() == 0)
            return {"", Verdict::CouldNotTell, "this radio cannot be tuned"};
        Reception reception(*device_, {0}, {{"retune", "flush"}});
        // Time signals and busy broadcast and amateur bands.
        for (const double centre :
             {7.1e6, 10.004e6, 5.004e6, 15.004e6, 6.07e6, 7.3e6, 9.6e6, 11.8e6, 14.09e6, 0.99e6}) {
            for (const Peak& peak : listenAt(reception, centre).peaks(4)) {
                const bool usable = std::abs(peak.hertz) > usualRate_ / 100 && std::abs(peak.hertz) < usualRate_ * 0.3;
                if (usable && (!carrier_ || peak.dbfs > carrier_->second.dbfs)) carrier_ = {centre, peak};
            }
        }
        if (!carrier_)
            return {"", Verdict::CouldNotTell, "no carrier was found", "Connect an antenna or a signal generator."};
        const auto [centre, peak] = *carrier_;
        const double step = usualRate_ / 13;
        const Spectrum after = listenAt(reception, centre + step);
        const double right = after.levelAt(peak.hertz - step);
        const double wrong = after.levelAt(peak.hertz + step);
        if (std::abs(right - wrong) < 10 || std::abs(std::max(right, wrong) - peak.dbfs) > 10) {
            return {"", Verdict::CouldNotTell, "the carrier did not follow the tuning, or faded",
                    "Try again, with a steady signal."};
        }
        if (right > wrong)
            return {"", Verdict::Pass,
                    fmt::format("the carrier at {:.4f} MHz stays there through a retune", (centre + peak.hertz) / 1e6)};
        return {"", Verdict::Fail, "the spectrum is mirrored", "Add mirror=true, and please report this."};
    }

    // Only the first stage, since the others may not be fitted.
    Finding checkGain() {
        const std::string name = device_->listGains(SOAPY_SDR_RX, 0).front();
        const double usual = device_->getGain(SOAPY_SDR_RX, 0, name);
        const double lower = std::max(usual - 20, device_->getGainRange(SOAPY_SDR_RX, 0, name).minimum());
        if (lower == usual) return {"", Verdict::CouldNotTell, "this radio has no gain control"};
        if (!carrier_)
            return {"", Verdict::CouldNotTell, "no carrier was found", "Connect an antenna or a signal generator."};
        const auto [centre, peak] = *carrier_;
        Reception reception(*device_, {0}, {{"retune", "flush"}});
        const auto levelWith = [&, centre = centre, offset = peak.hertz](double gain) {
            device_->setGain(SOAPY_SDR_RX, 0, name, gain);
            // Only a retune flushes the older samples.
            device_->setFrequency(SOAPY_SDR_RX, 0, centre + 1);
            return listenAt(reception, centre).levelAt(offset);
        };
        const double before = levelWith(usual);
        const double reduced = levelWith(lower);
        const double expected = usual - device_->getGain(SOAPY_SDR_RX, 0, name);
        const double after = levelWith(usual);
        const double change = (before + after) / 2 - reduced;
        const std::string detail = fmt::format("{:.0f} dB less {} gave {:.1f} dB less signal", expected, name, change);
        if (std::abs(change - expected) < 4) return {"", Verdict::Pass, detail};
        if (std::abs(before - after) > 3 || change > 4)
            return {"", Verdict::CouldNotTell, detail,
                    "The carrier faded, or sank into the noise. Try a steadier or stronger one."};
        return {"", Verdict::Fail, detail,
                "The gain control does nothing. If this is a clone, name the right model with model=."};
    }

    const bool asJson_;
    const Clock::time_point began_ = Clock::now();
    CheckReport report_;
    DeviceOwner device_{nullptr, nullptr};
    double usualRate_ = 0;
    bool everStreamed_ = false;
    // Where the radio was tuned, and the carrier's offset from there.
    std::optional<std::pair<double, Peak>> carrier_;
};

}  // namespace

bool checkRadio(const std::string& arguments, bool asJson) {
    const SoapySDR::Kwargs deviceArguments = parseArguments(arguments);
    SoapySDR::registerLogHandler(keepDriverMessage);
    return Checker(asJson).run(deviceArguments);
}

}  // namespace shortwave::util
