// shortwave-sim: emulated radios on the real wire protocols.

#include <algorithm>
#include <cstdio>

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "tools/sim/emulator.hpp"
#include "tools/sim/usb_host.hpp"
#include "transport/base/text.hpp"
#include "transport/os/command.hpp"

namespace shortwave::sim {
namespace {

struct Request {
    std::vector<std::string> models;
    std::vector<std::string> addresses;
    std::vector<std::string> carriers;
    std::vector<std::string> command;
    Config config;
    unsigned tickUs = 1000;
    bool strict = false;
    bool list = false;
};

void declareOptions(CLI::App& app, Request& request) {
    Config& config = request.config;
    app.footer("After '--' comes a command to run against the radios; its exit status is passed on.");
    app.set_version_flag("--version", SHORTWAVE_VERSION);
    app.add_option("model", request.models, "The radios: protocol/name, or the name alone where that is unambiguous");
    app.add_flag("--list", request.list, "List the models");
    app.add_option("--address", request.addresses,
                   "The address of the next network radio; without it 127.0.0.1, 127.0.0.2 and so on")
        ->allow_extra_args(false);
    app.add_option("--port", config.port, "Listen on this port, and not on the protocol's own");
    app.add_option("--carrier", request.carriers, "HZ or HZ:DBFS, in place of the usual signals")
        ->allow_extra_args(false);
    app.add_flag("--counting", config.counting, "Send a counting pattern in place of the air");
    app.add_option("--ppm", config.clockPpm, "How fast the radios' clocks run")->check(CLI::Range(-1000.0, 1000.0));
    app.add_option("--loss", config.quirks.lossRate, "The share of data packets to lose")->check(CLI::Range(0.0, 1.0));
    app.add_option("--receivers", config.quirks.receivers, "The receiver count of an HPSDR radio")
        ->check(CLI::Range(1, 12));
    app.add_flag("--x2", config.quirks.secondConverter, "Fit a NetSDR with the X2 board");
    app.add_option("--tick-us", request.tickUs, "How often to send what is due; 0 never rests")
        ->check(CLI::Range(0, 100000));
    app.add_flag("--strict", request.strict,
                 "Exit with 1 if a radio was sent something that would harm or confuse a real one");
}

Carrier parseCarrier(const std::string& text) {
    const auto parts = splitWords(text, ":");
    const auto hertz = parts.empty() || parts.size() > 2 ? std::nullopt : parseNumber(parts[0]);
    const auto level = parts.size() == 2 ? parseNumber(parts[1]) : -40;
    if (!hertz || !level)
        throw std::invalid_argument("--carrier " + text + " is not valid: give HZ or HZ:DBFS, as in 7110000:-40");
    return {*hertz, *level};
}

std::vector<std::unique_ptr<Emulator>> startRadios(const Request& request) {
    Config config = request.config;
    config.tick = std::chrono::microseconds(request.tickUs);
    if (!request.carriers.empty()) config.carriers.clear();
    for (const std::string& carrier : request.carriers) config.carriers.push_back(parseCarrier(carrier));
    std::vector<std::unique_ptr<Emulator>> radios;
    std::uint32_t onNetwork = 0;
    for (const std::string& model : request.models) {
        const bool onUsb = findModel(model).onUsb;
        if (onUsb && request.command.empty())
            throw std::invalid_argument(model + " is on USB, which only a command after '--' can see");
        const auto address = onNetwork < request.addresses.size() ? Address::parse(request.addresses[onNetwork])
                                                                  : Address{localHost.value + onNetwork};
        if (!address)
            throw std::invalid_argument("--address " + request.addresses[onNetwork] + " is not an IPv4 address");
        config.model = model;
        config.address = *address;
        config.unit = static_cast<unsigned>(radios.size() + 1);
        onNetwork += onUsb ? 0 : 1;
        radios.push_back(std::make_unique<Emulator>(config));
        fmt::print(stderr, "shortwave-sim: {} {}\n", radios.back()->model().fullName(),
                   onUsb ? "on USB" : "at " + address->text());
    }
    return radios;
}

int runUsersCommand(const std::vector<std::string>& command) try {
    return runCommand(command);
} catch (const std::system_error& failure) {
    fmt::print(stderr, "shortwave-sim: cannot run {}\n", failure.what());
    return 127;
}

int serve(const Request& request) {
    holdInterruptions();
    const bool usesUsb =
        std::ranges::any_of(request.models, [](const std::string& model) { return findModel(model).onUsb; });
    const auto usbHost = usesUsb ? prepareUsbHost() : nullptr;
    const auto radios = startRadios(request);
    if (request.command.empty()) awaitInterruption();
    int status = request.command.empty() ? 0 : runUsersCommand(request.command);
    for (const auto& radio : radios) {
        for (const std::string& violation : radio->with([](World& world) { return world.violations; })) {
            fmt::print(stderr, "shortwave-sim: {}: {}\n", radio->model().fullName(), violation);
            if (request.strict && status == 0) status = 1;
        }
    }
    return status;
}

int runProgram(std::span<char*> arguments) {
    Request request;
    const auto separator = std::find(arguments.begin(), arguments.end(), std::string_view("--"));
    if (separator != arguments.end()) request.command.assign(separator + 1, arguments.end());
    CLI::App app("Emulated shortwave radios on the real wire protocols.", "shortwave-sim");
    declareOptions(app, request);
    CLI11_PARSE(app, static_cast<int>(separator - arguments.begin()), arguments.data());
    if (request.list) {
        for (const ModelEntry& model : allModels()) fmt::print("{}{}\n", model.fullName(), model.onUsb ? " (USB)" : "");
        return 0;
    }
    if (request.models.empty())
        throw std::invalid_argument("name a model, as in 'shortwave-sim hermeslite2'; --list shows them");
    return serve(request);
}

}  // namespace
}  // namespace shortwave::sim

int main(int count, char** arguments) {
    try {
        return shortwave::sim::runProgram({arguments, static_cast<std::size_t>(count)});
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "shortwave-sim: %s\n", failure.what());
        return 2;
    }
}
