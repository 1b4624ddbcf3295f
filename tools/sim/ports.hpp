#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <vector>

#include "transport/base/endpoint.hpp"
#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"

// A radio's side of the network. On Linux packets carry the kernel's time of arrival, so a stall of the emulator
// changes neither their order nor their spacing.
namespace shortwave::sim {

struct Arrival {
    Clock::time_point time;
    Endpoint source;
    std::uint16_t port = 0;
    // Only Linux tells.
    bool broadcast = false;
    Bytes bytes;
};

class Port {
public:
    enum class Hears { Unicast, BroadcastsToo, OnlyBroadcastsEndingIn255 };

    // Throws std::runtime_error if the address cannot be had.
    explicit Port(Endpoint local, Hears hears = Hears::Unicast);

    Port(Port&& other) noexcept;
    Port& operator=(Port&& other) noexcept;
    ~Port();

    [[nodiscard]] std::uint16_t number() const { return local_.port; }
    void send(Endpoint destination, ByteView bytes);
    // Appends what is waiting.
    void collect(std::vector<Arrival>& arrivals);
    // Whether an ICMP "destination unreachable" has come since the last call.
    bool takeUnreachable();

private:
    struct Socket;

    Endpoint local_;
    // The first sends, and the others hear broadcasts.
    std::vector<std::unique_ptr<Socket>> sockets_;
    bool unreachable_ = false;
};

// One client at a time; others are hung up on.
class TcpPort {
public:
    // After a client has gone, it refuses connections for `pause`.
    TcpPort(Endpoint local, Duration pause);
    ~TcpPort();

    // True if a new client has come.
    bool accept();
    Bytes receive();
    void send(ByteView bytes);
    void hangUp();
    [[nodiscard]] bool connected() const { return static_cast<bool>(client_); }
    [[nodiscard]] Address client() const { return clientAddress_; }

private:
    struct Listener;
    struct Client;

    void listen();

    Endpoint local_;
    Duration pause_;
    Clock::time_point hungUp_;
    std::unique_ptr<Listener> listener_;
    std::unique_ptr<Client> client_;
    Address clientAddress_;
};

}  // namespace shortwave::sim
