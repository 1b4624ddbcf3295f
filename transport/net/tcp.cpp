#include "transport/net/tcp.hpp"

#include <fmt/format.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <optional>

#include "transport/base/errors.hpp"
#include "transport/net/asio_endpoint.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/process.hpp"
#include "transport/os/sockets.hpp"

namespace shortwave {
namespace {

using Tcp = asio::ip::tcp;
using AsioTcpSocket = asio::basic_stream_socket<Tcp, asio::io_context::executor_type>;

}  // namespace

// Shared with pending operations, which may complete after their link has gone.
struct TcpLink::State : std::enable_shared_from_this<State> {
    explicit State(EventLoop& owner) : loop(owner), socket(owner.context()) {}

    void begin() {
        std::error_code error;
        socket.set_option(Tcp::no_delay(true), error);
        socket.non_blocking(true, error);
        local = fromAsio(socket.local_endpoint(error));
        if (error) return close();
        read();
    }

    void read() {
        socket.async_read_some(asio::buffer(incoming),
                               [self = shared_from_this()](std::error_code error, std::size_t size) {
                                   self->loop.resume();
                                   if (error || !self->socket.is_open()) return self->close();
                                   if (self->handler) self->handler(std::span(self->incoming).first(size));
                                   self->read();
                               });
    }

    void flush() {
        std::error_code error;
        const std::size_t sent = socket.write_some(asio::buffer(outgoing), error);
        if (error && error != asio::error::would_block) return close();
        outgoing.erase(outgoing.begin(), outgoing.begin() + static_cast<std::ptrdiff_t>(sent));
        if (outgoing.empty()) return;
        socket.async_wait(AsioTcpSocket::wait_write, [self = shared_from_this()](std::error_code) {
            self->loop.resume();
            self->flush();
        });
    }

    void close() {
        kept.reset();
        std::error_code ignored;
        socket.close(ignored);
    }

    EventLoop& loop;
    AsioTcpSocket socket;
    std::optional<KeptFromChildren> kept;
    Handler handler;
    std::array<Byte, 4096> incoming{};
    Bytes outgoing;
    Endpoint local;
    std::optional<std::error_code> connectResult;
};

std::unique_ptr<TcpLink> TcpLink::connect(EventLoop& loop, Endpoint remote, Duration timeout, const std::string& card) {
    const auto state = std::make_shared<State>(loop);
    auto link = std::make_unique<TcpLink>(state);
    state->socket.open(Tcp::v4());
    if (!card.empty()) {
        bindToInterface(state->socket.native_handle(), card);
        sendThroughCard(state->socket.native_handle(), indexOfCard(card));
    }
    state->socket.async_connect(toAsio<Tcp>(remote), [state](std::error_code error) {
        state->loop.resume();
        state->connectResult = error;
    });
    state->kept.emplace(state->socket.native_handle());
    loop.runUntil([&] { return state->connectResult.has_value(); }, timeout);
    if (const auto error = state->connectResult.value_or(asio::error::timed_out)) {
        throw Unreachable(fmt::format("cannot connect to TCP {}: {}", remote.text(), error.message()));
    }
    state->begin();
    return link;
}

struct TcpLink::Parked {
    asio::io_context context;
    AsioTcpSocket socket{context};
    std::optional<KeptFromChildren> kept;
};

std::shared_ptr<TcpLink::Parked> TcpLink::park() {
    if (!isOpen()) return nullptr;
    auto parked = std::make_shared<Parked>();
    state_->kept.reset();
    parked->socket.assign(Tcp::v4(), state_->socket.release());
    parked->kept.emplace(parked->socket.native_handle());
    return parked;
}

std::unique_ptr<TcpLink> TcpLink::resume(EventLoop& loop, Parked& parked) {
    const auto state = std::make_shared<State>(loop);
    parked.kept.reset();
    state->socket.assign(Tcp::v4(), parked.socket.release());
    state->kept.emplace(state->socket.native_handle());
    state->begin();
    return std::make_unique<TcpLink>(state);
}

TcpLink::TcpLink(std::shared_ptr<State> state) : state_(std::move(state)) {}

TcpLink::~TcpLink() {
    state_->close();
}

void TcpLink::onBytes(Handler handler) {
    state_->handler = std::move(handler);
}

void TcpLink::send(ByteView bytes) {
    if (!isOpen()) return;
    const bool waiting = !state_->outgoing.empty();
    state_->outgoing.insert(state_->outgoing.end(), bytes.begin(), bytes.end());
    if (!waiting) state_->flush();
}

bool TcpLink::isOpen() const {
    return state_->socket.is_open();
}

Endpoint TcpLink::local() const {
    return state_->local;
}

}  // namespace shortwave
