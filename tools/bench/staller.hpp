#pragma once

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"

namespace shortwave::bench {

// Stops this whole process twice a second, from a child. An emulator in it is not misled, as it goes by the time
// at which the system received each packet.
class Staller : Pinned {
public:
    explicit Staller(Duration length) : length_(length), child_(fork()) {
        for (const pid_t parent = getppid(); child_ == 0;) {
            std::this_thread::sleep_for(period);
            if (kill(parent, SIGSTOP) != 0 || getppid() != parent) _exit(0);
            std::this_thread::sleep_for(length);
            kill(parent, SIGCONT);
        }
    }

    // Gives the number of stalls.
    long finish() const {
        kill(child_, SIGKILL);
        waitpid(child_, nullptr, 0);
        return (Clock::now() - began_) / (period + length_);
    }

private:
    static constexpr Duration period = 500ms;

    Clock::time_point began_ = Clock::now();
    Duration length_;
    pid_t child_;
};

}  // namespace shortwave::bench
