#include "devices/run/exit_guard.hpp"

#include <unistd.h>

#include <cstdlib>

#include "devices/run/supervisor.hpp"

namespace shortwave {
namespace {

struct OpenRadios {
    std::mutex mutex;
    // With the process that opened each: a forked child has none of their threads.
    std::map<Supervisor*, pid_t> owners;
};

// Never destroyed, since an application's own static objects may close devices later still.
OpenRadios& openRadios() {
    static auto* const radios = new OpenRadios;
    return *radios;
}

void shutDownAll() {
    // The application's log handler may be gone by now.
    log::setSink(nullptr);
    const std::scoped_lock lock(openRadios().mutex);
    for (const auto& [radio, owner] : openRadios().owners) {
        if (owner == getpid()) radio->shutDown();
    }
}

}  // namespace

void shutDownAtExit(Supervisor& radio) {
    // Registered this late so that it runs before the static objects that a session uses are destroyed.
    static const bool registered = std::atexit(shutDownAll) == 0;
    if (!registered) log::warning("close the device before exiting, or the radio will be left running");
    const std::scoped_lock lock(openRadios().mutex);
    openRadios().owners.emplace(&radio, getpid());
}

void forgetAtExit(Supervisor& radio) {
    const std::scoped_lock lock(openRadios().mutex);
    openRadios().owners.erase(&radio);
}

}  // namespace shortwave
