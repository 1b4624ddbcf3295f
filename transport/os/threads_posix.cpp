#include <pthread.h>
#include <sched.h>

#include <csignal>

#include "transport/os/process.hpp"
#include "transport/os/system.hpp"
#include "transport/os/threads.hpp"

namespace shortwave {

SignalsBlocked::SignalsBlocked() {
    static_assert(sizeof(sigset_t) <= sizeof before_);
    sigset_t all;
    sigfillset(&all);
    // The thread's own faults must still reach the application's crash handler.
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&all, fault);
    pthread_sigmask(SIG_BLOCK, &all, reinterpret_cast<sigset_t*>(before_.data()));
}

SignalsBlocked::~SignalsBlocked() {
    pthread_sigmask(SIG_SETMASK, reinterpret_cast<sigset_t*>(before_.data()), nullptr);
}

std::thread startThread(const char* name, std::function<void()> work) {
    // The mask is inherited, so there is no moment at which the thread could take one.
    const SignalsBlocked blocked;
    keepThisCodeLoaded();
    return std::thread([name, run = std::move(work)] {
        nameThisThread(name);
        run();
    });
}

void setThreadUrgent(bool urgent) {
    thread_local int usualPolicy = 0;
    thread_local sched_param usual{};
    thread_local bool raised = false;
    if (urgent == raised) return;
    if (urgent) pthread_getschedparam(pthread_self(), &usualPolicy, &usual);
    // The least real-time priority, which leaves sound servers ahead. An application's own choice stands.
    sched_param least{};
    least.sched_priority = sched_get_priority_min(SCHED_FIFO);
    if (urgent)
        raised = usual.sched_priority < least.sched_priority &&
                 pthread_setschedparam(pthread_self(), SCHED_FIFO, &least) == 0;
    if (!urgent) raised = pthread_setschedparam(pthread_self(), usualPolicy, &usual) != 0;
}

}  // namespace shortwave
