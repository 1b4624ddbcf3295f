#include "transport/net/udp_socket.hpp"

#include <fmt/core.h>

#include <asio/io_context.hpp>
#include <asio/ip/udp.hpp>
#include <optional>

#include "transport/base/errors.hpp"
#include "transport/net/asio_endpoint.hpp"
#include "transport/os/card_choice.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/process.hpp"
#ifdef __linux__
#include "transport/os/udp_linux.hpp"
#endif

namespace shortwave {
namespace {

using Udp = asio::ip::udp;
using AsioUdpSocket = asio::basic_datagram_socket<Udp, asio::io_context::executor_type>;

// A flood must not keep the loop from its timers.
constexpr std::size_t mostDatagramsPerDrain = 4096;

}  // namespace

// Shared with the pending wait, which may complete after its socket has gone.
struct UdpSocket::State : std::enable_shared_from_this<State> {
    State(EventLoop& owner, const UdpOptions& options, Handler onBatch)
        : loop(owner),
          socket(owner.context()),
          handler(std::move(onBatch)),
          cellBytes(options.longestDatagram),
          storage(options.batchSize * cellBytes),
          batch(options.batchSize) {
#ifdef __linux__
        if (options.path == UdpOptions::Path::Batched) batchReader.emplace(storage, cellBytes);
#endif
    }

    std::span<const Datagram> readBatch() {
#ifdef __linux__
        if (batchReader) return std::span(batch).first(batchReader->read(socket.native_handle(), batch));
#endif
        std::size_t count = 0;
        for (; count < batch.size(); ++count) {
            const ByteSpan cell = std::span(storage).subspan(count * cellBytes, cellBytes);
            Udp::endpoint source;
            std::error_code error;
            const std::size_t size = socket.receive_from(asio::buffer(cell.data(), cell.size()), source, 0, error);
            if (error && error != asio::error::message_size) break;
            batch[count] = {error ? cell : cell.first(size), fromAsio(source)};
        }
        return std::span(batch).first(count);
    }

    void drain() {
        for (std::size_t taken = 0; taken < mostDatagramsPerDrain && socket.is_open(); taken += batch.size()) {
            const auto datagrams = readBatch();
            if (!datagrams.empty()) handler(datagrams);
            if (datagrams.size() < batch.size()) return;
        }
    }

    void awaitArrival() {
        socket.async_wait(AsioUdpSocket::wait_read, [self = shared_from_this(), armed = generation](std::error_code) {
            if (armed != self->generation) return;
            self->drain();
            if (armed == self->generation) self->awaitArrival();
        });
    }

    // Asio polls every socket of a context whether or not anyone waits for it, so a quiet one has to move out.
    void moveTo(asio::io_context& context) {
        ++generation;
        socket = AsioUdpSocket(context, Udp::v4(), socket.release());
        socket.non_blocking(true);
    }

    EventLoop& loop;
    AsioUdpSocket socket;
    std::optional<KeptFromChildren> kept;
    Handler handler;
    std::size_t cellBytes;
    Bytes storage;
    std::vector<Datagram> batch;
    bool waking = true;
    unsigned generation = 0;
#ifdef __linux__
    std::optional<BatchReader> batchReader;
#endif
};

UdpSocket::UdpSocket(EventLoop& loop, const UdpOptions& options, Handler handler)
    : state_(std::make_shared<State>(loop, options, std::move(handler))) {
    auto& socket = state_->socket;
    try {
        socket.open(Udp::v4());
        state_->kept.emplace(socket.native_handle());
        socket.non_blocking(true);
        socket.set_option(asio::socket_base::broadcast(true));
        socket.set_option(asio::socket_base::reuse_address(options.shareAddress));
#ifdef __linux__
        if (!options.onlyInterface.empty() && !bindToInterface(socket.native_handle(), options.onlyInterface)) {
            throw std::system_error(errno, std::generic_category());
        }
#endif
        socket.bind(toAsio<Udp>(options.local));
    } catch (const std::system_error& error) {
        throw Refused(fmt::format("cannot listen on UDP {}: {}", options.local.text(), error.code().message()));
    }
    state_->awaitArrival();
}

UdpSocket::~UdpSocket() {
    ++state_->generation;
    state_->kept.reset();
    std::error_code ignored;
    state_->socket.close(ignored);
}

Endpoint UdpSocket::local() const {
    return fromAsio(state_->socket.local_endpoint());
}

bool UdpSocket::send(Endpoint destination, ByteView bytes) {
    std::error_code error;
    state_->socket.send_to(asio::buffer(bytes.data(), bytes.size()), toAsio<Udp>(destination), 0, error);
    return !error;
}

void UdpSocket::sendThrough(const std::string& card) {
    sendThroughCard(state_->socket.native_handle(), indexOfCard(card));
}

void UdpSocket::wakeOnArrival(bool wake) {
    if (std::exchange(state_->waking, wake) == wake) return;
    state_->moveTo(wake ? state_->loop.context() : state_->loop.parking());
    if (wake) state_->awaitArrival();
}

void UdpSocket::drain() {
    state_->drain();
}

std::size_t UdpSocket::requestReceiveBuffer(std::size_t bytes) {
    std::error_code tooLarge;
    asio::socket_base::receive_buffer_size size(static_cast<int>(bytes));
    state_->socket.set_option(size, tooLarge);
    state_->socket.get_option(size);
    return static_cast<std::size_t>(size.value());
}

std::uint32_t UdpSocket::overruns() const {
#ifdef __linux__
    return socketOverruns(state_->socket.native_handle());
#else
    return 0;
#endif
}

}  // namespace shortwave
