#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "transport/base/time.hpp"
#include "transport/os/native_socket.hpp"

// The socket calls that Asio does not wrap.
namespace shortwave {

// So that an ICMP error does not fail the next receive.
void ignoreIcmpErrors(NativeSocket socket);
// Sends straight out of that network card, whatever the routes say. 0 goes back to the routes. It needs no privilege.
void sendThroughCard(NativeSocket socket, unsigned index);
// Whether it now hears that interface alone.
bool bindToInterface(NativeSocket socket, const std::string& name);

// Whether a connected socket that shares a port takes its source's datagrams, and leaves the others.
bool sharedPortsSortBySource();
// Whether loopback carries broadcasts, and a socket can be bound to a broadcast address to hear only those.
bool broadcastsAreOrdinary();

// Beyond the system's limit, if this process may.
bool forceReceiveBuffer(NativeSocket socket, int bytes);
// How much of the granted size each full Ethernet frame takes.
double bufferBytesPerFrame();
// Datagrams dropped because the buffer was full; 0 where the system does not say.
std::uint32_t socketOverruns(NativeSocket socket);

// For the emulator, which judges by when a packet came and not by when it was read.
struct SocketNews {
    bool drewIcmpError = false;
    // Of the next datagram. Nothing if there is none for certain, and the present where the system keeps no time.
    std::optional<Clock::time_point> arrival;
};
void askForNews(NativeSocket socket);
SocketNews takeNews(NativeSocket socket);

}  // namespace shortwave
