#include "transport/net/udp_socket.hpp"

#include <fmt/format.h>

#include <asio/io_context.hpp>
#include <asio/ip/udp.hpp>
#include <optional>

#include "transport/base/errors.hpp"
#include "transport/net/asio_endpoint.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/process.hpp"
#include "transport/os/sockets.hpp"

namespace shortwave {
namespace {

using Udp = asio::ip::udp;
using AsioUdpSocket = asio::basic_datagram_socket<Udp, asio::io_context::executor_type>;

}  // namespace

// One of the sockets on a port.
struct UdpSocket::Inlet : Pinned {
    explicit Inlet(asio::io_context& context) : socket(context, Udp::v4()) {
        kept.emplace(socket.native_handle());
        ignoreIcmpErrors(socket.native_handle());
        socket.non_blocking(true);
    }

    // One call a datagram: recvmmsg spends more on each one's header than a call costs, and so does asking who sent it.
    std::optional<Datagram> receive(ByteSpan cell) {
        const auto buffer = asio::buffer(cell.data(), cell.size());
        // An ICMP error that an earlier packet drew is reported first.
        for (int attempt = 0; attempt < 2; ++attempt) {
            Udp::endpoint sender;
            std::error_code error;
            const std::size_t size =
                source ? socket.receive(buffer, 0, error) : socket.receive_from(buffer, sender, 0, error);
            if (!error || error == asio::error::message_size)
                return Datagram{error ? cell : cell.first(size), source ? *source : fromAsio(sender)};
            if (error == asio::error::would_block) break;
        }
        return std::nullopt;
    }

    AsioUdpSocket socket;
    std::optional<KeptFromChildren> kept;
    // All that it hears, if it is connected.
    std::optional<Endpoint> source;
};

// Shared with the pending waits, which may complete after their socket has gone.
struct UdpSocket::State : std::enable_shared_from_this<State> {
    State(EventLoop& owner, const UdpOptions& options, Handler onBatch)
        : loop(owner),
          handler(std::move(onBatch)),
          cellBytes(options.longestDatagram),
          storage(options.batchSize * cellBytes),
          batch(options.batchSize) {}

    AsioUdpSocket& socket() { return inlets.front()->socket; }
    asio::io_context& context() { return waking ? loop.context() : loop.parking(); }

    std::optional<Datagram> receive(ByteSpan cell) {
        if (unread.empty()) {
            for (const auto& inlet : inlets) unread.push_back(inlet.get());
        }
        while (!unread.empty()) {
            if (turn >= unread.size()) turn = 0;
            if (const auto datagram = unread[turn]->receive(cell)) {
                ++turn;
                return datagram;
            }
            unread.erase(unread.begin() + static_cast<std::ptrdiff_t>(turn));
        }
        return std::nullopt;
    }

    void drain() {
        // Whatever was found empty by an unfinished drain may have filled since.
        unread.clear();
        for (std::size_t taken = 0, count = batch.size(); count == batch.size() && taken < mostDatagramsPerDrain;
             taken += count) {
            for (count = 0; count < batch.size(); ++count) {
                const auto datagram = receive(std::span(storage).subspan(count * cellBytes, cellBytes));
                if (!datagram) break;
                batch[count] = *datagram;
            }
            if (count != 0) handler(std::span(batch).first(count));
        }
    }

    void keepInlets(std::size_t count) {
        unread.clear();
        inlets.resize(count);
    }

    void awaitArrival(Inlet& inlet) {
        const auto onArrival = [self = shared_from_this(), &inlet, armed = generation](std::error_code) {
            self->loop.resume();
            if (armed != self->generation) return;
            self->drain();
            if (armed == self->generation) self->awaitArrival(inlet);
        };
        inlet.socket.async_wait(AsioUdpSocket::wait_read, onArrival);
    }

    // Asio polls every socket of a context whether or not anyone waits for it, so a quiet one has to move out.
    void rehouse() {
        ++generation;
        for (const auto& inlet : inlets) {
            inlet->socket = AsioUdpSocket(context(), Udp::v4(), inlet->socket.release());
            inlet->socket.non_blocking(true);
            if (waking) awaitArrival(*inlet);
        }
    }

    void addInlet(Endpoint source) {
        auto inlet = std::make_unique<Inlet>(context());
        inlet->source = source;
        inlet->socket.set_option(asio::socket_base::reuse_address(true));
        inlet->socket.bind(socket().local_endpoint());
        inlet->socket.connect(toAsio<Udp>(source));
        inlets.push_back(std::move(inlet));
    }

    EventLoop& loop;
    Handler handler;
    std::size_t cellBytes;
    Bytes storage;
    std::vector<Datagram> batch;
    // The first is unconnected, and sends.
    std::vector<std::unique_ptr<Inlet>> inlets;
    // Those that this drain has not yet found empty.
    std::vector<Inlet*> unread;
    std::size_t turn = 0;
    bool waking = true;
    unsigned generation = 0;
};

UdpSocket::UdpSocket(EventLoop& loop, const UdpOptions& options, Handler handler)
    : state_(std::make_shared<State>(loop, options, std::move(handler))) {
    try {
        auto& socket = state_->inlets.emplace_back(std::make_unique<Inlet>(loop.context()))->socket;
        socket.set_option(asio::socket_base::broadcast(true));
        socket.set_option(asio::socket_base::reuse_address(options.shareAddress));
        if (!options.onlyInterface.empty() && !bindToInterface(socket.native_handle(), options.onlyInterface))
            throw std::system_error(std::make_error_code(std::errc::operation_not_permitted));
        socket.bind(toAsio<Udp>(options.local));
    } catch (const std::system_error& error) {
        throw Refused(fmt::format("cannot listen on UDP {}: {}", options.local.text(), error.code().message()));
    }
    state_->awaitArrival(*state_->inlets.front());
}

UdpSocket::~UdpSocket() {
    ++state_->generation;
    state_->keepInlets(0);
}

Endpoint UdpSocket::local() const {
    return fromAsio(state_->socket().local_endpoint());
}

bool UdpSocket::send(Endpoint destination, ByteView bytes) {
    std::error_code error;
    state_->socket().send_to(asio::buffer(bytes.data(), bytes.size()), toAsio<Udp>(destination), 0, error);
    return !error;
}

void UdpSocket::sendThrough(const std::string& card) {
    sendThrough(indexOfCard(card));
}

void UdpSocket::sendThrough(unsigned cardIndex) {
    sendThroughCard(state_->socket().native_handle(), cardIndex);
}

void UdpSocket::wakeOnArrival(bool wake) {
    if (std::exchange(state_->waking, wake) != wake) state_->rehouse();
}

void UdpSocket::drain() {
    state_->drain();
}

std::optional<Datagram> UdpSocket::receive(ByteSpan cell) {
    return state_->receive(cell);
}

void UdpSocket::separate(std::span<const Endpoint> sources) {
    if (!sharedPortsSortBySource()) return;
    state_->keepInlets(1);
    try {
        state_->socket().set_option(asio::socket_base::reuse_address(true));
        for (const Endpoint source : sources) state_->addInlet(source);
    } catch (const std::system_error&) {
        // As when there is no route to connect by. One buffer works too.
        state_->keepInlets(1);
    }
    // No other program may join them.
    for (const auto& inlet : state_->inlets) inlet->socket.set_option(asio::socket_base::reuse_address(false));
    state_->rehouse();
}

bool UdpSocket::isSeparated() const {
    return state_->inlets.size() > 1;
}

std::size_t UdpSocket::requestReceiveBuffer(std::size_t bytes) {
    using Size = asio::socket_base::receive_buffer_size;
    for (const auto& inlet : state_->inlets) {
        if (forceReceiveBuffer(inlet->socket.native_handle(), static_cast<int>(bytes))) continue;
        // Linux grants what it can, while macOS refuses.
        for (int asked = static_cast<int>(bytes); asked > 0; asked = asked / 4 * 3) {
            std::error_code tooLarge;
            inlet->socket.set_option(Size(asked), tooLarge);
            if (!tooLarge) break;
        }
    }
    Size size;
    state_->socket().get_option(size);
    return static_cast<std::size_t>(size.value());
}

std::uint32_t UdpSocket::overruns() const {
    std::uint32_t dropped = 0;
    for (const auto& inlet : state_->inlets) dropped += socketOverruns(inlet->socket.native_handle());
    return dropped;
}

}  // namespace shortwave
