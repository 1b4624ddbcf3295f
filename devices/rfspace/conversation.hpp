#pragma once

#include <memory>

#include "devices/rfspace/reassembler.hpp"
#include "transport/base/byte_link.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave::rfspace {

// Requests and their replies over any link, one open at a time. The calls wait in the loop. They give the reply's
// parameters, or nothing for "not supported", and throw Unreachable if no reply comes.
class Conversation : Pinned {
public:
    using Reply = std::optional<Bytes>;

    Conversation(EventLoop& loop, std::unique_ptr<ByteLink> link);

    // Unsolicited messages, serial data and blocks of samples.
    void onOtherMessages(Reassembler::Handler handler) { others_ = std::move(handler); }

    Reply request(Item item, const Bytes& parameters = {});
    Reply requestRange(Item item, const Bytes& parameters);
    Reply set(Item item, const Bytes& parameters);
    // A data item, which is answered by an ACK.
    Reply exchange(Type type, const Bytes& body);
    // Nothing if it is refused or, as by a radio that is no AFEDRI, ignored.
    std::optional<std::uint32_t> askAfedri(AfedriCommand command, Byte first = 0, Byte second = 0);
    // For a radio that may have missed it. False if it went unanswered.
    bool greet(Duration patience);
    void tell(Type type, const Bytes& body);

    // Asks for the status without waiting. Throws Unreachable once several calls have found it unanswered.
    void keepAlive();
    // Whether any reply has come since the last call.
    bool takeSignOfLife() { return std::exchange(replied_, false); }

    // Whether samples or serial data are expected.
    void setStreaming(bool streaming);
    // Drops input until the link has been silent for a while, and begins afresh.
    void drain();
    [[nodiscard]] bool lostFraming() const { return reassembler_.lostFraming(); }
    [[nodiscard]] bool isOpen() const { return link_->isOpen(); }

private:
    struct Awaited {
        Type type;
        Item item;
        AfedriCommand command{};

        [[nodiscard]] bool isAnsweredBy(const Message& message) const;
    };

    Reply await(const Bytes& message, Awaited awaited);
    bool settle(Duration patience);
    void dispatch(const Message& message);

    EventLoop& loop_;
    std::unique_ptr<ByteLink> link_;
    Reassembler reassembler_;
    Reassembler::Handler others_;
    std::optional<Awaited> awaited_;
    Reply reply_;
    bool replied_ = false;
    bool streaming_ = false;
    bool draining_ = false;
    unsigned missedKeepAlives_ = 0;
    Clock::time_point lastBytes_;
    unsigned emptyReads_ = 0;
};

}  // namespace shortwave::rfspace
