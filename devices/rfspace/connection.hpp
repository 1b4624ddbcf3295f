#pragma once

#include "devices/rfspace/conversation.hpp"
#include "devices/search/found.hpp"
#include "transport/net/tcp.hpp"

// A radio's only TCP connection. Hanging up costs something: some servers end with it, and others need a moment to
// listen again. Any thread may call anything.
namespace shortwave::rfspace {

struct Connection {
    Duration roundTrip{};
    std::unique_ptr<Conversation> conversation;
    // Owned by the conversation.
    TcpLink* link = nullptr;
};

// Takes over the connection that a search is holding, or makes one, and waits until the radio answers. Throws
// Unreachable.
Connection connectTo(EventLoop& loop, Endpoint radio, const std::string& card = "");
// Something is known to be there, so a refusal in the next moments is not final.
void noteAnswer(Endpoint radio);

// Keeps the connection that identified a radio for a few moments, since opening usually follows.
void hold(const Found& radio, Connection connection);
// The radio whose connection is being held, which it then is for longer.
std::optional<Found> heldAt(Endpoint radio);

}  // namespace shortwave::rfspace
