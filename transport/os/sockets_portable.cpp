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

}  // namespace shortwave
