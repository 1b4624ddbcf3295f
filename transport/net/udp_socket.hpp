#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "transport/base/endpoint.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave {

struct UdpOptions {
    enum class Path { Batched, Portable };

    Endpoint local{};
    bool shareAddress = false;
    // Longer datagrams arrive cut to this length, so choose it above every valid one.
    std::size_t longestDatagram = 1536;
    std::size_t batchSize = 8;
    // Batched falls back on Portable where the system has no batched calls.
    Path path = Path::Batched;
    // If set, only what arrives on this interface is heard.
    std::string onlyInterface{};
};

// An unconnected, non-blocking socket.
class UdpSocket : Pinned {
public:
    // The bytes are valid only during the call.
    using Handler = std::function<void(std::span<const Datagram>)>;

    // Throws Refused if the address cannot be had.
    UdpSocket(EventLoop& loop, const UdpOptions& options, Handler handler);
    ~UdpSocket();

    [[nodiscard]] Endpoint local() const;
    // Best effort, like UDP itself.
    bool send(Endpoint destination, ByteView bytes);

    // Straight out of that network card, or with no name by the system's routes.
    void sendThrough(const std::string& card);

    // Whether each arrival wakes the loop, as at first. If not, the owner calls drain().
    void wakeOnArrival(bool wake);
    void drain();

    // Returns the size that the system granted.
    std::size_t requestReceiveBuffer(std::size_t bytes);
    // Datagrams dropped because that buffer was full; 0 where the system does not say.
    [[nodiscard]] std::uint32_t overruns() const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace shortwave
