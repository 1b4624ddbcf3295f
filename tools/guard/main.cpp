// shortwave-guard: unkeys a radio whose application has died or frozen. The module starts it, and gives it the packets
// to send for as long as the radio may be keyed.

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdio>
#include <tuple>

#include "tools/guard/delivery.hpp"

namespace shortwave::guard {
namespace {

void watch() {
    const pid_t application = getppid();
    GuardOrders orders;
    GuardOrders message;
    // False once these orders have been carried out, until the application stirs again.
    bool owed = false;
    // Counted in beats and not by the clock, so that a pause of the whole machine is not taken for the application's.
    for (std::chrono::milliseconds silence{};;) {
        pollfd input{STDIN_FILENO, POLLIN, 0};
        if (poll(&input, 1, owed ? static_cast<int>(guardBeat.count()) : -1) > 0) {
            const ssize_t size = recv(STDIN_FILENO, &message, sizeof message, 0);
            if (size <= 0) break;
            if (size == sizeof message) orders = message;
            owed = orders.packets.front().size != 0;
            silence = {};
        } else if (getppid() != application) {
            // It has died, but a child of its own holds the socket open.
            break;
        } else {
            silence += guardBeat;
            if (silence == guardPatience) owed = !deliver(orders);
        }
    }
    if (owed) deliver(orders);
}

}  // namespace
}  // namespace shortwave::guard

int main() {
    int type = 0;
    socklen_t size = sizeof type;
    if (getsockopt(STDIN_FILENO, SOL_SOCKET, SO_TYPE, &type, &size) != 0 || type != SOCK_SEQPACKET) {
        std::ignore = std::fputs("shortwave-guard is started by the SoapyShortwave module, not by hand.\n", stderr);
        return 2;
    }
    closefrom(STDOUT_FILENO);
    // So that it keeps no file system busy.
    std::ignore = chdir("/");
    shortwave::guard::watch();
}
