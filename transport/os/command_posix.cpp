#include <pthread.h>
#include <sys/wait.h>

#include <array>
#include <atomic>

#include "transport/os/command.hpp"
#include "transport/os/spawn_posix.hpp"

namespace shortwave {
namespace {

constexpr std::array heldSignals{SIGINT, SIGTERM, SIGHUP, SIGCHLD};
std::atomic<int> lastSignal = 0;
std::atomic<bool> lastCameFromAProcess = false;

void noteSignal(int signal, siginfo_t* origin, void* /*context*/) {
    if (signal == SIGCHLD) return;
    lastSignal = signal;
    lastCameFromAProcess = origin->si_pid != 0 || origin->si_code == SI_USER;
}

// 0 for news of a child. macOS has no sigwaitinfo.
int nextSignal() {
    struct sigaction action {};
    action.sa_sigaction = noteSignal;
    action.sa_flags = SA_SIGINFO;
    for (const int signal : heldSignals) sigaction(signal, &action, nullptr);
    sigset_t none;
    sigemptyset(&none);
    sigsuspend(&none);
    return lastSignal.exchange(0);
}

}  // namespace

void holdInterruptions() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : heldSignals) sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

void awaitInterruption() {
    while (nextSignal() == 0) {
    }
}

int runCommand(const std::vector<std::string>& command) {
    const pid_t child = spawnProcess(command, Kinship::Close);
    // Setting a handler for it first, since an ignored signal may be thrown away even while it is blocked.
    std::signal(SIGCHLD, [](int) {});
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        // A terminal signals the child itself.
        if (const int signal = nextSignal(); signal != 0 && lastCameFromAProcess) kill(child, signal);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace shortwave
