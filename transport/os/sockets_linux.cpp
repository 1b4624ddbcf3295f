#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cstring>

#include "transport/os/sockets.hpp"

namespace shortwave {
namespace {

template <typename Value>
bool setOption(NativeSocket socket, int level, int option, Value value) {
    return setsockopt(socket, level, option, &value, sizeof value) == 0;
}

Clock::time_point timeIn(msghdr& message) {
    const cmsghdr* const control = CMSG_FIRSTHDR(&message);
    if (control == nullptr || control->cmsg_type != SO_TIMESTAMPNS) return Clock::now();
    timespec stamp{};
    std::memcpy(&stamp, CMSG_DATA(control), sizeof stamp);
    // Worked out once, so that a stall between reading two clocks cannot reorder packets.
    static const Duration systemAhead =
        std::chrono::system_clock::now().time_since_epoch() - Clock::now().time_since_epoch();
    const Clock::time_point time(std::chrono::seconds(stamp.tv_sec) + Duration(stamp.tv_nsec) - systemAhead);
    // The system's clock may have been set since.
    return std::chrono::abs(Clock::now() - time) < 10s ? time : Clock::now();
}

}  // namespace

// Only a connected socket is told of them.
void ignoreIcmpErrors(NativeSocket /*socket*/) {}

void sendThroughCard(NativeSocket socket, unsigned index) {
    setOption(socket, IPPROTO_IP, IP_UNICAST_IF, htonl(index));
    setOption(socket, SOL_SOCKET, SO_DONTROUTE, index != 0 ? 1 : 0);
}

bool bindToInterface(NativeSocket socket, const std::string& name) {
    return setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, name.c_str(), static_cast<socklen_t>(name.size())) == 0;
}

bool sharedPortsSortBySource() {
    return true;
}

bool broadcastsAreOrdinary() {
    return true;
}

bool forceReceiveBuffer(NativeSocket socket, int bytes) {
    return setOption(socket, SOL_SOCKET, SO_RCVBUFFORCE, bytes);
}

// Linux charges 2304 bytes, against twice the size that it granted.
double bufferBytesPerFrame() {
    return 1152;
}

std::uint32_t socketOverruns(NativeSocket socket) {
    std::array<std::uint32_t, SK_MEMINFO_VARS> figures{};
    socklen_t size = sizeof figures;
    return getsockopt(socket, SOL_SOCKET, SO_MEMINFO, figures.data(), &size) == 0 ? figures[SK_MEMINFO_DROPS] : 0;
}

void askForNews(NativeSocket socket) {
    setOption(socket, SOL_SOCKET, SO_TIMESTAMPNS, 1);
    setOption(socket, IPPROTO_IP, IP_RECVERR, 1);
}

SocketNews takeNews(NativeSocket socket) {
    SocketNews news;
    for (pollfd state{socket, POLLIN, 0}; !news.arrival && poll(&state, 1, 0) > 0;) {
        alignas(cmsghdr) std::array<char, 256> control{};
        msghdr message{};
        message.msg_control = control.data();
        message.msg_controllen = control.size();
        if ((state.revents & POLLERR) != 0 && recvmsg(socket, &message, MSG_ERRQUEUE) >= 0) {
            news.drewIcmpError = true;
        } else if (recvmsg(socket, &message, MSG_PEEK | MSG_DONTWAIT) >= 0) {
            news.arrival = timeIn(message);
        }
    }
    return news;
}

}  // namespace shortwave
