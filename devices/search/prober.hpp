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

    // Through that card, or by the system's routes.
    void ask(Address address, Form form, const std::string& card = "");
    // Both forms of broadcast. With `spareFragile`, only the probes that disturb nothing.
    void broadcast(const Interface& network, bool spareFragile);
    // Waits for what radios that are this far away, or that have answered late, still owe.
    void awaitStragglers(Duration roundTrip = {});

    // A radio heard twice is here once.
    [[nodiscard]] const std::vector<Found>& found() const { return found_; }
    void add(Found radio, Address sender);

private:
    // Each has a socket, so that a reply shows which way its probe went.
    struct Way {
        Endpoint local;
        std::string card;
        // For replies that are themselves broadcasts.
        [[nodiscard]] bool onlyListens() const { return local.port != 0; }
        bool operator<(const Way& other) const {
            return local != other.local ? local < other.local : card < other.card;
        }
    };
    struct Opened {
        std::unique_ptr<UdpSocket> socket;
        Clock::time_point at;
    };

    UdpSocket* socketFor(const Way& way);
    void listenOn(std::uint16_t port);
    void send(const Protocol& protocol, const Way& way, Address to, Form form);
    void receive(const Datagram& reply, const Way& way);

    EventLoop& loop_;
    Protocols protocols_;
    std::uint16_t port_;
    std::map<Way, Opened> sockets_;
    Clock::time_point lastSent_;
    std::vector<Found> found_;
    std::vector<Address> senders_;
};

// Radios answer within milliseconds; this allows for a wireless link as well.
inline constexpr Duration replyWindow = 160ms;
// Of a radio that has been named by its address, as over a VPN.
inline constexpr Duration longestRoundTrip = 900ms;

// The protocol of that name, or with none all.
Prober::Protocols protocolsFor(const std::string& name);
// The last forms of probe harm a running radio of another protocol, so the address must be silent to those too.
bool anotherProtocolAnswers(EventLoop& loop, const std::string& own, Endpoint endpoint, Duration patience);
// The interfaces that lead to an address: those on its subnet, or else the one that the route to it leaves by.
std::vector<Interface> interfacesToward(Address address);
std::vector<Interface> interfacesToward(const Found& radio);

}  // namespace shortwave
