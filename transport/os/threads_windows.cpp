#include "transport/os/process.hpp"
#include "transport/os/system.hpp"
#include "transport/os/threads.hpp"
#include "transport/os/windows_calls.hpp"

namespace shortwave {

// Windows handles Ctrl-C on a thread of its own.
SignalsBlocked::SignalsBlocked() = default;
SignalsBlocked::~SignalsBlocked() = default;

std::thread startThread(const char* name, std::function<void()> work) {
    keepThisCodeLoaded();
    return std::thread([name, run = std::move(work)] {
        nameThisThread(name);
        run();
    });
}

void setThreadUrgent(bool urgent) {
    thread_local bool raised = false;
    if (urgent == raised) return;
    raised = urgent;
    SetThreadPriority(GetCurrentThread(), urgent ? THREAD_PRIORITY_TIME_CRITICAL : THREAD_PRIORITY_NORMAL);
}

}  // namespace shortwave
