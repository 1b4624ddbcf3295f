#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "tools/bench/bench.hpp"

namespace shortwave::bench {

Usage Usage::now() {
    timespec cpu{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &cpu);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return {Clock::now(), std::chrono::seconds(cpu.tv_sec) + Duration(cpu.tv_nsec), usage.ru_nvcsw, allocationsSoFar()};
}

void Usage::printSince(const Usage& start) const {
    const double seconds = toSeconds(time - start.time);
    fmt::print("cpu={} wakeups={} allocations={} megabytes={}\n", 100 * toSeconds(cpu - start.cpu) / seconds,
               static_cast<double>(wakeUps - start.wakeUps) / seconds, allocations - start.allocations,
               residentMegabytes());
}

double residentMegabytes() {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

DeviceOwner openDevice(const std::string& arguments) {
    return {SoapySDR::Device::make(arguments), [](SoapySDR::Device* device) { SoapySDR::Device::unmake(device); }};
}

}  // namespace shortwave::bench
