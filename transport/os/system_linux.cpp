#include <fmt/format.h>
#include <sys/prctl.h>

#include <fstream>

#include "transport/base/text.hpp"
#include "transport/os/system.hpp"

namespace shortwave {

void nameThisThread(const char* name) {
    prctl(PR_SET_NAME, name);
}

FineTimers::FineTimers() {
    prctl(PR_SET_TIMERSLACK, 1000UL);
}

FineTimers::~FineTimers() {
    prctl(PR_SET_TIMERSLACK, 0UL);
}

std::map<std::string, std::string> knownNeighbours() {
    std::map<std::string, std::string> owners;
    std::ifstream table("/proc/thread-self/net/arp");
    for (std::string line; std::getline(table, line);) {
        const auto columns = splitWords(line);
        if (columns.size() > 3 && columns[2] != "0x0") owners.emplace(columns[0], columns[3]);
    }
    return owners;
}

std::string socketBufferAdvice(std::size_t bytes) {
    return fmt::format("run 'sudo sysctl -w net.core.rmem_max={}' and use socket_kb={}", bytes, bytes / 1024);
}

std::string socketBufferLimit() {
    std::string limit = "unknown";
    std::ifstream("/proc/sys/net/core/rmem_max") >> limit;
    return limit;
}

std::string usbAccessAdvice() {
    return "install the udev rule 60-shortwave.rules in /etc/udev/rules.d and plug the radio in again";
}

}  // namespace shortwave
