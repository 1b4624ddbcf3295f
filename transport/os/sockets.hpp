#pragma once

#include <cstdint>
#include <string>

#include "transport/os/native_socket.hpp"

// The socket calls that Asio does not wrap.
namespace shortwave {

// Whether a connected socket that shares a port takes its source's datagrams, and leaves the others.
bool sharedPortsSortBySource();
// Beyond the system's limit, if this process may.
bool forceReceiveBuffer(NativeSocket socket, int bytes);
// Datagrams dropped because the buffer was full; 0 where the system does not say.
std::uint32_t socketOverruns(NativeSocket socket);
bool bindToInterface(NativeSocket socket, const std::string& name);

}  // namespace shortwave
