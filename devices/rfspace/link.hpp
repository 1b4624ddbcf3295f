#pragma once

#include "devices/rfspace/conversation.hpp"
#include "devices/rfspace/sample_reader.hpp"

namespace shortwave::rfspace {

// How a radio is reached, and how its samples come. A PC may serve a USB radio to the network, so this says nothing
// of the model.
class Link : Pinned {
public:
    virtual ~Link() = default;

    // Leaves the radio answering. Throws Unreachable or Refused.
    virtual void open(Session::Occasion occasion) = 0;
    virtual void close() = 0;
    [[nodiscard]] bool isOpen() const { return conversation_ && conversation_->isOpen(); }
    // Throws Unreachable while closed.
    Conversation& conversation() {
        if (!conversation_) throw Unreachable("it is not connected");
        return *conversation_;
    }

    // Before the start. It restarts the reader.
    virtual void expect(const Plan& plan, double rate) = 0;
    // The streams' wishes have changed.
    virtual void update() {}
    // Nothing followed the start. False if there is nothing else to try.
    virtual bool tryAnotherWay() { return false; }
    virtual void stop(const Bytes& stopParameters) = 0;
    // The samples are no longer wanted, so put back what was changed to get them.
    virtual void restore() {}
    virtual void acceptBlock(ByteView /*samples*/) {}
    // Several times a second while running.
    virtual void keepAlive() = 0;

protected:
    std::unique_ptr<Conversation> conversation_;
};

}  // namespace shortwave::rfspace
