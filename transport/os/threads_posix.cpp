#include <pthread.h>

#include <csignal>

#include "transport/base/pinned.hpp"
#include "transport/os/threads.hpp"

namespace shortwave {
namespace {

class SignalsBlocked : Pinned {
public:
    SignalsBlocked() {
        sigset_t all;
        sigfillset(&all);
        // The thread's own faults must still reach the application's crash handler.
        for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&all, fault);
        pthread_sigmask(SIG_BLOCK, &all, &before_);
    }
    ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

}  // namespace

std::thread startThread(const char* name, std::function<void()> work) {
    // The mask is inherited, so there is no moment at which the thread could take one.
    const SignalsBlocked blocked;
    return std::thread([name, work = std::move(work)] {
        pthread_setname_np(pthread_self(), name);
        work();
    });
}

}  // namespace shortwave
