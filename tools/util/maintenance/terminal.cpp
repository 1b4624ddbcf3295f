#include "tools/util/maintenance/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>

namespace shortwave::util {
namespace {

std::atomic<bool> signalHeld = false;

bool putAtOnce(const std::string& text, std::FILE* stream) {
    return std::fputs(text.c_str(), stream) >= 0 && std::fflush(stream) == 0;
}

}  // namespace

void say(const std::string& text) {
    if (std::ferror(stdout) == 0) {
        if (putAtOnce(text, stdout)) return;
        putAtOnce("The output has been closed; finishing first.\n", stderr);
    }
    putAtOnce(text, stderr);
}

void showProgress(std::size_t done, std::size_t total) {
    acknowledgeSignals();
    const bool terminal = isatty(STDOUT_FILENO) != 0;
    const std::size_t steps = terminal ? 100 : 10;
    if (done * steps / total == (done - 1) * steps / total) return;
    say(fmt::format("Written {:3}%{}", done * 100 / total, terminal && done != total ? '\r' : '\n'));
}

void holdOffSignals() {
    for (const int signal : {SIGINT, SIGHUP, SIGTERM, SIGQUIT, SIGTSTP})
        std::signal(signal, [](int) { signalHeld = true; });
    // These come of printing.
    for (const int signal : {SIGPIPE, SIGTTOU, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

void acknowledgeSignals() {
    if (signalHeld.exchange(false)) say("Asked to stop; finishing first, since the radio cannot be left half way.\n");
}

}  // namespace shortwave::util
