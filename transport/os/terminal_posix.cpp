#include <sys/ioctl.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "transport/os/terminal.hpp"

namespace shortwave {
namespace {

std::atomic<bool> interruptionCame = false;

void noteInterruption(int /*signal*/) {
    interruptionCame = true;
}

}  // namespace

bool isTerminal(std::FILE* stream) {
    return isatty(fileno(stream)) != 0;
}

TerminalSize terminalSize() {
    winsize size{};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return {};
    return {size.ws_col, size.ws_row};
}

void catchInterruptions(Catch what) {
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, noteInterruption);
    // As nohup has asked.
    if (std::signal(SIGHUP, noteInterruption) == SIG_IGN && what == Catch::Stops) std::signal(SIGHUP, SIG_IGN);
    for (const int signal : {SIGPIPE, SIGTTOU, SIGXFSZ}) std::signal(signal, SIG_IGN);
    if (what == Catch::Stops) return;
    for (const int signal : {SIGQUIT, SIGTSTP}) std::signal(signal, noteInterruption);
}

bool takeInterruption() {
    return interruptionCame.exchange(false);
}

std::string systemName() {
    utsname system{};
    uname(&system);
    return std::string(system.sysname) + " " + system.release + " " + system.machine;
}

}  // namespace shortwave
