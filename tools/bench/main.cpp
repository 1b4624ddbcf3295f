// shortwave-bench: single measurements, which tools/bench/run combines, and the long runs.

#include <cstdio>
#include <functional>

#include <CLI/CLI.hpp>

#include "tools/bench/bench.hpp"

namespace shortwave::bench {
namespace {

int runBench(int count, char** arguments) {
    CLI::App app("Measurements of SoapyShortwave. Run it under tools/isolate.", "shortwave-bench");
    app.require_subcommand(1);
    int status = 0;
    ReadingJob job;
    const auto add = [&](const char* name, const char* description, const std::function<int()>& action) -> CLI::App& {
        CLI::App& command = *app.add_subcommand(name, description)->callback([&status, action] { status = action(); });
        command.add_option("--seconds", job.seconds)->check(CLI::PositiveNumber);
        return command;
    };

    CLI::App& read = add("read", "Read from devices of any driver", [&] { return measureReading(job); });
    read.add_option("devices", job.devices, "Each one's arguments")->required();
    read.add_option("--channels", job.channels);
    read.add_option("--rate", job.rate);
    read.add_flag("--direct", job.direct, "Use the direct buffers");
    read.add_flag("--transmit", job.transmit, "Transmit as well");
    read.add_flag("--idle", job.idle, "Only open them");

    std::string address = "127.0.0.1";
    add("bare", "Drain a Saturn's socket and nothing more", [&] {
        return measureBareLoop(Address::parse(address).value_or(localHost), job.seconds);
    }).add_option("address", address);
    double latencyMs = 4;
    add("latency", "Time packets from the radio to the application", [&] {
        return measureLatency(latencyMs, job.seconds);
    }).add_option("--latency-ms", latencyMs);
    unsigned seed = 1;
    add("soak", "Receive from all four protocols at once under random faults, checking every sample", [&] {
        return soak(job.seconds, seed);
    }).add_option("--seed", seed);

    std::string model;
    double ppm = 100;
    double writeMs = 1;
    double stallMs = 0;
    CLI::App& transmit = add("transmit", "Watch an emulated radio's queue through one long transmission",
                             [&] { return transmitAtLength(model, ppm, writeMs, stallMs, job.seconds); });
    transmit.add_option("model", model)->required();
    transmit.add_option("--ppm", ppm, "How fast its clock runs");
    transmit.add_option("--stall-ms", stallMs, "Stop the process for this long, twice a second");
    transmit.add_option("--write-ms", writeMs, "How much to write at a time");
    CLI11_PARSE(app, count, arguments);
    return status;
}

}  // namespace
}  // namespace shortwave::bench

int main(int count, char** arguments) {
    try {
        return shortwave::bench::runBench(count, arguments);
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "shortwave-bench: %s\n", failure.what());
        return 1;
    }
}
