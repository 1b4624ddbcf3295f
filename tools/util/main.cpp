// shortwave-util: the radio owner's tool.

#include <cstdio>
#include <map>

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "tools/util/check.hpp"
#include "tools/util/maintenance/verbs.hpp"
#include "tools/util/open_radio.hpp"
#include "tools/util/record/record.hpp"
#include "tools/util/spectrum.hpp"

namespace shortwave::util {
namespace {

int listRadios(const std::string& arguments) {
    auto radios = findRadios(parseArguments(arguments));
    if (radios.empty())
        throw std::runtime_error("no radio found; check its power, its cable and the firewall, or give addr=HOST");
    for (auto& radio : radios)
        fmt::print("{:<40} {:<10} {}\n", radio["label"], radio["protocol"],
                   radio.contains("addr") ? "addr=" + radio["addr"] : "USB");
    return 0;
}

class Program {
public:
    Program() {
        app_.set_version_flag("--version", SHORTWAVE_VERSION);
        app_.require_subcommand(1);
        add("list", "List the radios in reach", [this] { listRadios(arguments_); });
        declareSpectrum();
        add("check", "Try a radio out, without transmitting", [this] {
            status_ = checkRadio(arguments_, json_) ? 0 : 1;
        }).add_flag("--json", json_, "Print the report as JSON");
        declareRecord();
        declareMaintenance();
    }

    int run(int count, char** arguments) {
        CLI11_PARSE(app_, count, arguments);
        return status_;
    }

private:
    CLI::App& add(const char* name, const char* description, std::function<void()> action) {
        CLI::App& command = *app_.add_subcommand(name, description)->callback(std::move(action));
        command.add_option("arguments", arguments_,
                           "Device arguments, as in addr=192.168.1.50; without them, the only radio found");
        return command;
    }

    CLI::App& addMaintenance(const char* name, const char* description, const std::function<void(const Job&)>& action) {
        CLI::App& command = add(name, description, [this, name, action] {
            // An empty argument, as from a variable that is not set, is not the same as none.
            const bool given = app_.get_subcommand(name)->count("arguments") != 0;
            action(Job::choose(given ? std::optional(arguments_) : std::nullopt, agreed_));
        });
        command.footer("This writes the radio's permanent memory, and has been tried on emulators only.");
        command.add_flag("--yes", agreed_, "Do not ask first");
        return command;
    }

    static CLI::AsNumberWithUnit withPrefix() {
        return CLI::AsNumberWithUnit(
            std::map<std::string, double>{{"k", 1e3}, {"m", 1e6}, {"hz", 1}, {"khz", 1e3}, {"mhz", 1e6}},
            CLI::AsNumberWithUnit::DEFAULT, "k or M");
    }

    void declareRecord() {
        CLI::App& command = add("record", "Record in SigMF, with UTC times", [this] { record(arguments_, record_); });
        command
            .add_option("--frequency", record_.frequencies, "The centre in Hz, as in 7.1M; repeat it for more channels")
            ->transform(withPrefix())
            ->allow_extra_args(false)
            ->required();
        command.add_option("--rate", record_.rate, "The sample rate, from 10")->transform(withPrefix())->required();
        command.add_option("--output", record_.output, "The files' name, without an extension")->required();
        command.add_option("--seconds", record_.seconds, "How long; without it, until interrupted")
            ->check(CLI::Range(1e-6, 1e9));
        command.add_option("--format", record_.format, "cf32, or ci16 for half the size")
            ->transform(CLI::IsMember({"cf32", "ci16"}, CLI::ignore_case));
        command.add_option("--at", record_.at,
                           "When to start: an ISO 8601 time, or minute or hour for the next whole one");
        command.add_option("--split", record_.splitSeconds, "Begin new files after so many seconds")
            ->check(CLI::Range(0.1, 1e9));
        command.add_option("--gain", record_.gain, "The overall gain in dB");
        command.add_option("--antenna", record_.antenna, "The antenna's name");
        command.add_flag("--host-time", record_.hostTime, "Go by this computer's clock, even if the radio keeps UTC");
    }

    void declareSpectrum() {
        CLI::App& command =
            add("spectrum", "Show a live spectrum and waterfall, or one frame if the output is no terminal",
                [this] { showSpectrum(arguments_, spectrum_); });
        command.add_option("--frequency", spectrum_.frequency, "The centre in Hz, as in 7100000 or 7.1M")
            ->transform(withPrefix());
        command.add_option("--rate", spectrum_.rate, "The sample rate, which is the span")->transform(withPrefix());
        command.add_option("--gain", spectrum_.gain, "The overall gain in dB");
        command.add_option("--antenna", spectrum_.antenna, "The antenna's name");
        command.add_flag("--wideband", spectrum_.wideband, "Show the whole band at once");
        command.add_option("--seconds", spectrum_.seconds, "End the live view after this long")
            ->check(CLI::Range(0.0, 1e6));
    }

    void declareMaintenance() {
        CLI::App& setIp = addMaintenance("set-ip", "Store a radio's network address",
                                         [this](const Job& job) { setAddress(job, address_); });
        setIp.add_option("--to", address_.address, "The new IPv4 address, or dhcp")->required();
        setIp.add_option("--netmask", address_.netmask, "RFspace only");
        setIp.add_option("--gateway", address_.gateway, "RFspace only");

        CLI::App& calibration = addMaintenance(
            "calibrate", "Store an RFspace radio's true A/D clock, DC offset or greeting",
            [this](const Job& job) { greeting_.text ? storeGreeting(job, greeting_) : calibrate(job, calibration_); });
        auto* const clock = calibration.add_option("--clock", calibration_.clockHertz, "The true clock in Hz");
        auto* const offset = calibration.add_option("--dc-offset", calibration_.dcOffset, "In steps of the converter")
                                 ->check(CLI::Range(-32768, 32767));
        calibration.add_option("--converter", calibration_.converter, "Whose offset it is; 2 is a NetSDR's X2 board")
            ->check(CLI::Range(1, 2))
            ->needs(offset);
        auto* const greeting = calibration
                                   .add_option_function<std::string>(
                                       "--greeting", [this](const std::string& text) { greeting_.text = text; },
                                       "Up to 10 letters that a NetSDR sounds at power-on")
                                   ->excludes(clock)
                                   ->excludes(offset);
        calibration.add_option("--wpm", greeting_.wpm, "Its speed; 20 unless given")
            ->check(CLI::Range(10, 30))
            ->needs(greeting);
        calibration.add_option("--pitch", greeting_.hertz, "Its pitch in Hz; 700 unless given")
            ->check(CLI::Range(400, 1900))
            ->needs(greeting);

        CLI::App& flashing =
            addMaintenance("flash", "Write HPSDR gateware or NetSDR firmware, or choose a NetSDR's FPGA image",
                           [this](const Job& job) {
                               if (abort_) return abortUpdate(job);
                               slot_ ? selectFpgaSlot(job, *slot_) : flash(job, flash_);
                           });
        CLI::App& what = *flashing.add_option_group("What to do")->require_option(1);
        what.add_option("--file", flash_.path, "The image to write");
        what.add_option("--fpga-slot", slot_, "The stored FPGA image for a NetSDR to load")->check(CLI::Range(0, 2));
        what.add_flag("--abort", abort_, "Abandon an RFspace radio's firmware update");
        flashing.add_flag("--unchecked-image", flash_.allowUnchecked,
                          "Write an image whose header this program cannot read");
        flashing
            .add_option_function<double>(
                "--patience", [this](double seconds) { flash_.patience = fromSeconds(seconds); },
                "How many seconds to wait for a radio that has fallen silent; 90 unless given")
            ->check(CLI::Range(1.0, 86400.0));
    }

    CLI::App app_{"For the owner of a shortwave radio that SoapyShortwave drives.", "shortwave-util"};
    int status_ = 0;
    std::string arguments_;
    SpectrumRequest spectrum_;
    RecordRequest record_;
    bool json_ = false;
    bool agreed_ = false;
    AddressRequest address_;
    Calibration calibration_;
    Greeting greeting_;
    bool abort_ = false;
    FlashRequest flash_;
    std::optional<unsigned> slot_;
};

}  // namespace
}  // namespace shortwave::util

int main(int count, char** arguments) {
    try {
        return shortwave::util::Program().run(count, arguments);
    } catch (const std::exception& failure) {
        std::fflush(stdout);
        std::fprintf(stderr, "shortwave-util: %s\n", failure.what());
        return 1;
    }
}
