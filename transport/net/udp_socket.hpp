#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "transport/base/endpoint.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave {

// A flood must not keep the loop from its timers.
inline constexpr std::size_t mostDatagramsPerDrain = 4096;

struct UdpOptions {
    Endpoint local{};
    bool shareAddress = false;
    // Longer datagrams arrive cut to this length, so choose it above every valid one.
    std::size_t longestDatagram = 1536;
    // How many datagrams' bytes are kept at once.
    std::size_t batchSize = 1;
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
    void sendThrough(unsigned cardIndex);

    // Whether each arrival wakes the loop, as at first. If not, the owner calls drain().
    void wakeOnArrival(bool wake);
    void drain();
    // For an owner that drains it step by step: the next datagram, read into `cell`, or nothing once it is empty.
    std::optional<Datagram> receive(ByteSpan cell);

    // Gives each of these sources a buffer of its own, where the system can. They must be silent meanwhile. Their
    // datagrams are then read by turns.
    void separate(std::span<const Endpoint> sources);
    [[nodiscard]] bool isSeparated() const;

    // For each buffer. Returns the size that the system granted.
    std::size_t requestReceiveBuffer(std::size_t bytes);
    // Datagrams dropped because that buffer was full; 0 where the system does not say.
    [[nodiscard]] std::uint32_t overruns() const;

private:
    struct Inlet;
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace shortwave
