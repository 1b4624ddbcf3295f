// For macOS and any other POSIX system.

#include <fmt/format.h>
#include <pthread.h>

#include "transport/os/system.hpp"

namespace shortwave {

void nameThisThread(const char* name) {
#ifdef __APPLE__
    pthread_setname_np(name);
#else
    pthread_setname_np(pthread_self(), name);
#endif
}

// macOS gathers timers together, the less the higher a thread's class.
FineTimers::FineTimers() {
#ifdef __APPLE__
    pthread_set_qos_class_self_np(QOS_CLASS_USER_INTERACTIVE, 0);
#endif
}

FineTimers::~FineTimers() {
#ifdef __APPLE__
    pthread_set_qos_class_self_np(QOS_CLASS_DEFAULT, 0);
#endif
}

std::map<std::string, std::string> knownNeighbours() {
    return {};
}

// That limit includes the system's own bookkeeping.
std::string socketBufferAdvice(std::size_t bytes) {
    return fmt::format("run 'sudo sysctl -w kern.ipc.maxsockbuf={}' and use socket_kb={}", 2 * bytes, bytes / 1024);
}

std::string socketBufferLimit() {
    return "unknown";
}

std::string usbAccessAdvice() {
    return "close any program or serial driver that holds it";
}

}  // namespace shortwave
