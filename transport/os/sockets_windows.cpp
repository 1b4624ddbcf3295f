#include <winsock2.h>
#include <ws2tcpip.h>

#include "transport/os/sockets.hpp"

namespace shortwave {

void ignoreIcmpErrors(NativeSocket socket) {
    // SIO_UDP_CONNRESET for "port unreachable" and SIO_UDP_NETRESET for "time exceeded". Toolchains keep them in
    // different headers.
    for (const DWORD code : {12U, 15U}) {
        BOOL report = FALSE;
        DWORD returned = 0;
        WSAIoctl(socket, IOC_IN | IOC_VENDOR | code, &report, sizeof report, nullptr, 0, &returned, nullptr, nullptr);
    }
}

void sendThroughCard(NativeSocket socket, unsigned index) {
    const DWORD card = htonl(index);
    setsockopt(socket, IPPROTO_IP, IP_UNICAST_IF, reinterpret_cast<const char*>(&card), sizeof card);
}

}  // namespace shortwave
