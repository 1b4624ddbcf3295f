// From the moment that a packet is due to leave the radio until the read that it completes has returned.

#include <algorithm>

#include <SoapySDR/Formats.h>
#include <fmt/format.h>

#include "tools/bench/bench.hpp"
#include "tools/bench/count_audit.hpp"
#include "tools/sim/emulator.hpp"

namespace shortwave::bench {

int measureLatency(double latencyMs, double seconds) {
    constexpr double rate = 384000;
    // In this process, so that its clock can be read. Its own lateness counts against the driver.
    sim::Emulator radio({.model = "hpsdr2/orion2", .counting = true, .tick = 25us});
    const DeviceOwner device = openDevice(fmt::format("driver=shortwave,addr=127.0.0.1,latency_ms={}", latencyMs));
    device->setSampleRate(SOAPY_SDR_RX, 0, rate);
    SoapySDR::Stream* const stream = device->setupStream(SOAPY_SDR_RX, SOAPY_SDR_CF32);
    if (device->activateStream(stream) != 0) return 1;
    const double runBegan = radio.fact("run_began");

    std::array<Sample, 238> packet;
    void* const buffer = packet.data();
    std::vector<double> latencies;
    for (const auto begin = Clock::now() + 200ms; Clock::now() < begin + fromSeconds(seconds);) {
        int flags = 0;
        long long time = 0;
        const int got = device->readStream(stream, &buffer, packet.size(), flags, time);
        const auto returned = Clock::now();
        if (got <= 0 || returned < begin) continue;
        const double due = runBegan + static_cast<double>(CountAudit::countOf(packet.at(got - 1)) + 1) / rate;
        latencies.push_back(1e3 * (toSeconds(returned.time_since_epoch()) - due));
    }
    if (latencies.empty()) return 1;
    std::sort(latencies.begin(), latencies.end());
    fmt::print("median_ms={} p99_ms={}\n", latencies[latencies.size() / 2], latencies[latencies.size() * 99 / 100]);
    return 0;
}

}  // namespace shortwave::bench
