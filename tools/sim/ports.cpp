#include "tools/sim/ports.hpp"

#include <fmt/format.h>

#include <array>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/ip/udp.hpp>

#include "transport/net/asio_endpoint.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/process.hpp"
#include "transport/os/sockets.hpp"

namespace shortwave::sim {
namespace {

using Udp = asio::ip::udp;
using Tcp = asio::ip::tcp;

// It is never run: the emulator polls.
asio::io_context& idleContext() {
    return processWide<asio::io_context>();
}

bool isIcmpError(std::error_code error) {
    return error == asio::error::connection_refused || error == asio::error::connection_reset;
}

}  // namespace

template <typename AsioSocket>
struct Held : Pinned {
    explicit Held(AsioSocket opened) : socket(std::move(opened)), kept(socket.native_handle()) {
        socket.non_blocking(true);
    }

    void bind(Endpoint local, bool shared) {
        std::error_code error;
        socket.set_option(asio::socket_base::reuse_address(shared));
        socket.bind(toAsio<typename AsioSocket::protocol_type>(local), error);
        if (error) throw std::runtime_error(fmt::format("cannot listen on {}: {}", local.text(), error.message()));
    }

    AsioSocket socket;
    KeptFromChildren kept;
};

struct Port::Socket : Held<Udp::socket> {
    // With an interface, it shares the address.
    explicit Socket(Endpoint local, const std::string& onlyInterface = "") : Held({idleContext(), Udp::v4()}) {
        std::error_code tooLarge;
        socket.set_option(asio::socket_base::broadcast(true));
        socket.set_option(asio::socket_base::receive_buffer_size(4 << 20), tooLarge);
        askForNews(socket.native_handle());
        if (!onlyInterface.empty()) bindToInterface(socket.native_handle(), onlyInterface);
        bind(local, !onlyInterface.empty());
    }
};

struct TcpPort::Listener : Held<Tcp::acceptor> {
    using Held::Held;
};

struct TcpPort::Client : Held<Tcp::socket> {
    using Held::Held;
};

Port::Port(Endpoint local, Hears hears) {
    local_ = fromAsio(sockets_.emplace_back(std::make_unique<Socket>(local))->socket.local_endpoint());
    if (hears == Hears::Unicast || !broadcastsAreOrdinary()) return;
    for (const Interface& network : listInterfaces()) {
        if (network.address != local.address && !(network.address.isLoopback() && local.address.isLoopback())) continue;
        sockets_.push_back(std::make_unique<Socket>(Endpoint{everyHost, local.port}, network.name));
        const bool heard = hears == Hears::BroadcastsToo || (network.broadcast().value & 255U) == 255;
        if (heard && network.netmask != everyHost)
            sockets_.push_back(std::make_unique<Socket>(Endpoint{network.broadcast(), local.port}, network.name));
        break;
    }
}

Port::Port(Port&& other) noexcept = default;
Port& Port::operator=(Port&& other) noexcept = default;
Port::~Port() = default;

void Port::send(Endpoint destination, ByteView bytes) {
    // An ICMP error that an earlier packet drew fails this call in its place.
    for (int attempt = 0; attempt < 2; ++attempt) {
        std::error_code error;
        sockets_.front()->socket.send_to(asio::buffer(bytes.data(), bytes.size()), toAsio<Udp>(destination), 0, error);
        if (!isIcmpError(error)) return;
        unreachable_ = true;
    }
}

void Port::collect(std::vector<Arrival>& arrivals) {
    static thread_local std::array<Byte, 9000> buffer;
    for (const auto& held : sockets_) {
        for (std::error_code error; !error || isIcmpError(error);) {
            const SocketNews news = takeNews(held->socket.native_handle());
            unreachable_ = unreachable_ || news.drewIcmpError || isIcmpError(error);
            if (!news.arrival) break;
            Udp::endpoint source;
            const ByteView bytes =
                std::span(buffer).first(held->socket.receive_from(asio::buffer(buffer), source, 0, error));
            if (!error)
                arrivals.push_back({*news.arrival,
                                    fromAsio(source),
                                    local_.port,
                                    held != sockets_.front(),
                                    {bytes.begin(), bytes.end()}});
        }
    }
}

bool Port::takeUnreachable() {
    return std::exchange(unreachable_, false);
}

TcpPort::TcpPort(Endpoint local, Duration pause) : local_(local), pause_(pause) {
    listen();
}

TcpPort::~TcpPort() = default;

void TcpPort::listen() {
    auto listener = std::make_unique<Listener>(Tcp::acceptor(idleContext(), Tcp::v4()));
    listener->bind(local_, true);
    listener->socket.listen(4);
    listener_ = std::move(listener);
}

void TcpPort::hangUp() {
    client_.reset();
    hungUp_ = Clock::now();
}

bool TcpPort::accept() {
    if (!listener_ && !client_ && Clock::now() - hungUp_ > pause_) listen();
    if (!listener_) return false;
    Tcp::endpoint source;
    Tcp::socket caller(idleContext());
    std::error_code error;
    listener_->socket.accept(caller, source, error);
    if (error || client_) return false;
    client_ = std::make_unique<Client>(std::move(caller));
    client_->socket.set_option(Tcp::no_delay(true), error);
    if (pause_ != Duration::zero()) listener_.reset();
    clientAddress_ = fromAsio(source).address;
    return true;
}

Bytes TcpPort::receive() {
    Bytes bytes;
    std::array<Byte, 2048> piece{};
    while (client_) {
        std::error_code error;
        const ByteView got = std::span(piece).first(client_->socket.receive(asio::buffer(piece), 0, error));
        if (error == asio::error::would_block) break;
        if (error) hangUp();
        bytes.insert(bytes.end(), got.begin(), got.end());
    }
    return bytes;
}

void TcpPort::send(ByteView bytes) {
    std::error_code ignored;
    if (client_) client_->socket.send(asio::buffer(bytes.data(), bytes.size()), 0, ignored);
}

}  // namespace shortwave::sim
