#pragma once

#include <map>

#include "devices/search/protocol.hpp"
#include "transport/os/interfaces.hpp"

namespace shortwave {

// Sends probes and gathers the replies. Keep it until every reply is in: one that meets a closed socket draws an
// ICMP error, which stops the stream of the radio that sent it.
class Prober : Pinned {
public:
    enum class Form { Harmless, Literal, SidePort };
    using Protocols = std::vector<const Protocol*>;

    // A `port` of 0 stands for each protocol's own.
    Prober(EventLoop& loop, Protocols protocols, std::uint16_t port);

    void ask(Address address, Form form);
    // Both forms of broadcast. With `spareFragile`, only the probes that disturb nothing.
    void broadcast(const Interface& network, bool spareFragile);

    // A radio heard twice is here once.
    [[nodiscard]] const std::vector<Found>& found() const { return found_; }
    [[nodiscard]] const Found* find(const RadioId& id) const;
    void add(Found radio, Address sender);

private:
    UdpSocket* socketAt(Endpoint local);
    void send(const Protocol& protocol, Address from, Address to, Form form);
    void receive(const Datagram& reply);

    EventLoop& loop_;
    Protocols protocols_;
    std::uint16_t port_;
    std::map<Endpoint, std::unique_ptr<UdpSocket>> sockets_;
    std::vector<Found> found_;
    std::vector<Address> senders_;
};

// Radios answer within milliseconds; this allows for a wireless link as well.
inline constexpr Duration replyWindow = 160ms;

// The protocol of that name, or with none all.
Prober::Protocols protocolsFor(const std::string& name);
// The last forms of probe harm a running radio of another protocol, so the address must be silent to those too.
bool anotherProtocolAnswers(EventLoop& loop, const std::string& own, Endpoint endpoint);
// The interfaces that lead to an address: those on its subnet, or else the one that the route to it leaves by.
std::vector<Interface> interfacesToward(Address address);

}  // namespace shortwave
