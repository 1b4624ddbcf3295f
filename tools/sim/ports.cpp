#include "tools/sim/ports.hpp"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <system_error>

#include "transport/os/interfaces.hpp"

namespace shortwave::sim {
namespace {

sockaddr_in toSocketAddress(Endpoint endpoint) {
    return {.sin_family = AF_INET, .sin_port = htons(endpoint.port), .sin_addr = {htonl(endpoint.address.value)}};
}

Endpoint toEndpoint(const sockaddr_in& address) {
    return {Address{ntohl(address.sin_addr.s_addr)}, ntohs(address.sin_port)};
}

void setOption(const Descriptor& socket, int level, int option, int value = 1) {
    setsockopt(socket.get(), level, option, &value, sizeof value);
}

Descriptor openSocket(int type, Endpoint local, bool shared, const std::string& onlyInterface = "") {
    Descriptor socket(::socket(AF_INET, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    setOption(socket, SOL_SOCKET, SO_REUSEADDR, shared ? 1 : 0);
    setOption(socket, SOL_SOCKET, SO_BROADCAST);
    setOption(socket, SOL_SOCKET, SO_TIMESTAMPNS);
    setOption(socket, SOL_SOCKET, SO_RCVBUF, 4 << 20);
    if (!onlyInterface.empty())
        setsockopt(socket.get(), SOL_SOCKET, SO_BINDTODEVICE, onlyInterface.c_str(),
                   static_cast<socklen_t>(onlyInterface.size()));
    const sockaddr_in address = toSocketAddress(local);
    if (bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
        throw std::runtime_error(
            fmt::format("cannot listen on {}: {}", local.text(), std::generic_category().message(errno)));
    }
    return socket;
}

Clock::time_point arrivalTime(msghdr& message) {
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

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
    const Descriptor old(std::exchange(number_, std::exchange(other.number_, -1)));
    return *this;
}

Descriptor::~Descriptor() {
    if (number_ >= 0) close(number_);
}

Port::Port(Endpoint local, Hears hears) : local_(local) {
    sockets_.push_back(openSocket(SOCK_DGRAM, local, false));
    setOption(sockets_.front(), IPPROTO_IP, IP_RECVERR);
    sockaddr_in bound{};
    socklen_t size = sizeof bound;
    getsockname(sockets_.front().get(), reinterpret_cast<sockaddr*>(&bound), &size);
    local_ = toEndpoint(bound);

    for (const Interface& network : hears == Hears::Unicast ? std::vector<Interface>{} : listInterfaces()) {
        if (network.address != local.address && !(network.address.isLoopback() && local.address.isLoopback())) continue;
        sockets_.push_back(openSocket(SOCK_DGRAM, {everyHost, local.port}, true, network.name));
        const bool heard = hears == Hears::BroadcastsToo || (network.broadcast().value & 255U) == 255;
        if (heard && network.netmask != everyHost)
            sockets_.push_back(openSocket(SOCK_DGRAM, {network.broadcast(), local.port}, true, network.name));
        break;
    }
}

void Port::send(Endpoint destination, ByteView bytes) {
    const sockaddr_in address = toSocketAddress(destination);
    // An ICMP error that an earlier packet drew fails this call in its place.
    for (int attempt = 0; attempt < 2; ++attempt) {
        if (sendto(sockets_.front().get(), bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&address),
                   sizeof address) >= 0 ||
            errno != ECONNREFUSED)
            return;
        unreachable_ = true;
    }
}

void Port::collect(std::vector<Arrival>& arrivals) {
    static thread_local std::array<Byte, 9000> buffer;
    for (const Descriptor& socket : sockets_) {
        pollfd state{socket.get(), POLLIN, 0};
        while (poll(&state, 1, 0) > 0) {
            sockaddr_in source{};
            iovec data{buffer.data(), buffer.size()};
            alignas(cmsghdr) std::array<char, 256> control{};
            msghdr message{&source, sizeof source, &data, 1, control.data(), control.size(), 0};
            if ((state.revents & POLLERR) != 0 && recvmsg(socket.get(), &message, MSG_ERRQUEUE) >= 0) {
                unreachable_ = true;
            } else if (const auto size = recvmsg(socket.get(), &message, 0); size >= 0) {
                arrivals.push_back({arrivalTime(message),
                                    toEndpoint(source),
                                    local_.port,
                                    &socket != sockets_.data(),
                                    {buffer.begin(), buffer.begin() + size}});
            }
        }
    }
}

bool Port::takeUnreachable() {
    return std::exchange(unreachable_, false);
}

TcpPort::TcpPort(Endpoint local, Duration pause) : local_(local), pause_(pause) {
    listen();
}

void TcpPort::listen() {
    listener_ = openSocket(SOCK_STREAM, local_, true);
    if (::listen(listener_.get(), 4) != 0) throw std::runtime_error("cannot listen on TCP " + local_.text());
}

void TcpPort::hangUp() {
    client_ = Descriptor();
    hungUp_ = Clock::now();
}

bool TcpPort::accept() {
    if (!listener_ && !client_ && Clock::now() - hungUp_ > pause_) listen();
    sockaddr_in source{};
    socklen_t size = sizeof source;
    Descriptor caller(
        accept4(listener_.get(), reinterpret_cast<sockaddr*>(&source), &size, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!caller || client_) return false;
    setOption(caller, IPPROTO_TCP, TCP_NODELAY);
    client_ = std::move(caller);
    if (pause_ != Duration::zero()) listener_ = Descriptor();
    clientAddress_ = toEndpoint(source).address;
    return true;
}

Bytes TcpPort::receive() {
    Bytes bytes;
    std::array<Byte, 2048> piece{};
    while (client_) {
        const auto size = recv(client_.get(), piece.data(), piece.size(), 0);
        if (size < 0 && errno == EAGAIN) break;
        if (size <= 0) hangUp();
        bytes.insert(bytes.end(), piece.begin(), piece.begin() + std::max<ssize_t>(size, 0));
    }
    return bytes;
}

void TcpPort::send(ByteView bytes) {
    if (client_) ::send(client_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

}  // namespace shortwave::sim
