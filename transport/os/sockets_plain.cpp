// The answers of every system but Linux.

#include "transport/os/sockets.hpp"

namespace shortwave {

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

// On Windows an ICMP error fails the next receive without being asked for.
void askForNews(NativeSocket /*socket*/) {}

SocketNews takeNews(NativeSocket /*socket*/) {
    return {.arrival = Clock::now()};
}

}  // namespace shortwave
