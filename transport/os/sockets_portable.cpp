// For macOS and any other POSIX system.

#include <netinet/in.h>
#include <sys/socket.h>

#include "transport/os/sockets.hpp"

namespace shortwave {

void ignoreIcmpErrors(NativeSocket /*socket*/) {}

void sendThroughCard([[maybe_unused]] NativeSocket socket, [[maybe_unused]] unsigned index) {
#ifdef IP_BOUND_IF
    setsockopt(socket, IPPROTO_IP, IP_BOUND_IF, &index, sizeof index);
#endif
}

bool bindToInterface(NativeSocket /*socket*/, const std::string& /*name*/) {
    return false;
}

bool sharedPortsSortBySource() {
    return false;
}

bool broadcastsAreOrdinary() {
    return false;
}

bool forceReceiveBuffer(NativeSocket /*socket*/, int /*bytes*/) {
    return false;
}

double bufferBytesPerFrame() {
    return 1500;
}

std::uint32_t socketOverruns(NativeSocket /*socket*/) {
    return 0;
}

void askForNews(NativeSocket /*socket*/) {}

SocketNews takeNews(NativeSocket /*socket*/) {
    return {.arrival = Clock::now()};
}

}  // namespace shortwave
