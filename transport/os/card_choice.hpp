#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <cstdint>

namespace shortwave {

// Sends a UDP socket's packets straight out of that network card, whatever the routes say. 0 goes back to the routes.
// It needs no privilege, and no library: shortwave-guard uses it too.
inline void sendThroughCard([[maybe_unused]] int socket, [[maybe_unused]] unsigned index) {
#ifdef __linux__
    const std::uint32_t card = htonl(index);
    const int direct = index != 0 ? 1 : 0;
    setsockopt(socket, IPPROTO_IP, IP_UNICAST_IF, &card, sizeof card);
    setsockopt(socket, SOL_SOCKET, SO_DONTROUTE, &direct, sizeof direct);
#endif
}

}  // namespace shortwave
