#include "tools/util/maintenance/terminal.hpp"

#include <fmt/format.h>

#include "transport/os/terminal.hpp"

namespace shortwave::util {
namespace {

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
    const bool terminal = isTerminal(stdout);
    const std::size_t steps = terminal ? 100 : 10;
    if (done * steps / total == (done - 1) * steps / total) return;
    say(fmt::format("Written {:3}%{}", done * 100 / total, terminal && done != total ? '\r' : '\n'));
}

void holdOffSignals() {
    catchInterruptions(Catch::Everything);
}

void acknowledgeSignals() {
    if (takeInterruption()) say("Asked to stop; finishing first, since the radio cannot be left half way.\n");
}

}  // namespace shortwave::util
