#pragma once

#include <SoapySDR/Device.hpp>
#include <memory>

#include "transport/base/endpoint.hpp"
#include "transport/base/time.hpp"

namespace shortwave::bench {

// What the whole process has used so far.
struct Usage {
    Clock::time_point time;
    Duration cpu{};
    long wakeUps = 0;
    std::uint64_t allocations = 0;

    static Usage now();
    // As key=value pairs, for tools/bench/run.
    void printSince(const Usage& start) const;
};

std::uint64_t allocationsSoFar();
double residentMegabytes();

using DeviceOwner = std::unique_ptr<SoapySDR::Device, void (*)(SoapySDR::Device*)>;
DeviceOwner openDevice(const std::string& arguments);

struct ReadingJob {
    std::vector<std::string> devices;
    std::size_t channels = 1;
    double rate = 48000;
    double seconds = 5;
    bool direct = false;
    bool transmit = false;
    bool idle = false;
};

// Each prints its figures, and returns the exit status.
int measureReading(const ReadingJob& job);
int measureBareLoop(Address saturn, double seconds);
int measureLatency(double latencyMs, double seconds);
int soak(double seconds, unsigned seed);
int transmitAtLength(const std::string& model, double ppm, double writeMs, double stallMs, double seconds);

}  // namespace shortwave::bench
