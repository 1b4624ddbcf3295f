#include "tools/sim/child.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <system_error>

#include "tools/sim/bitstream.hpp"

namespace shortwave::sim {
namespace {

sigset_t watchedSignals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGCHLD}) sigaddset(&signals, signal);
    return signals;
}

}  // namespace

DummyFirmware::DummyFirmware() {
    std::string name = std::filesystem::temp_directory_path() / "shortwave-sim.XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::system_error(errno, std::generic_category(), "cannot make " + name);
    folder_ = name;
    std::filesystem::create_directory(folder_ / "shortwave");
    std::ofstream(folder_ / "shortwave/ozyfw-sdr1k.hex") << ":0300000002000BF0\n:02000B0080FE75\n:00000001FF\n";
    std::ofstream(folder_ / "shortwave/Ozy_Janus.rbf") << dummyCycloneIIImage(300);
}

DummyFirmware::~DummyFirmware() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

void blockSignals() {
    const sigset_t signals = watchedSignals();
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

void awaitInterrupt() {
    const sigset_t signals = watchedSignals();
    for (int signal = SIGCHLD; signal == SIGCHLD;) sigwait(&signals, &signal);
}

int runChild(const std::vector<std::string>& command) {
    std::vector<std::string> words = command;
    std::vector<char*> arguments(words.size() + 1);
    std::transform(words.begin(), words.end(), arguments.begin(), [](std::string& word) { return word.data(); });
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], nullptr, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    if (error != 0) {
        fmt::print(stderr, "shortwave-sim: cannot run {}: {}\n", command[0], std::generic_category().message(error));
        return 127;
    }

    const sigset_t signals = watchedSignals();
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        siginfo_t signal{};
        // A terminal signals the child itself.
        if (sigwaitinfo(&signals, &signal) > 0 && signal.si_signo != SIGCHLD && signal.si_code != SI_KERNEL)
            kill(child, signal.si_signo);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace shortwave::sim
