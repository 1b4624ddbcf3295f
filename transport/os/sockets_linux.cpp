#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <array>

#include "transport/os/sockets.hpp"

namespace shortwave {

bool sharedPortsSortBySource() {
    return true;
}

bool forceReceiveBuffer(NativeSocket socket, int bytes) {
    return setsockopt(socket, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof bytes) == 0;
}

std::uint32_t socketOverruns(NativeSocket socket) {
    std::array<std::uint32_t, SK_MEMINFO_VARS> figures{};
    socklen_t size = sizeof figures;
    return getsockopt(socket, SOL_SOCKET, SO_MEMINFO, figures.data(), &size) == 0 ? figures[SK_MEMINFO_DROPS] : 0;
}

bool bindToInterface(NativeSocket socket, const std::string& name) {
    return setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, name.c_str(), static_cast<socklen_t>(name.size())) == 0;
}

}  // namespace shortwave
