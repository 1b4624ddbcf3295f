#pragma once

#include <functional>

#include "devices/rfspace/wire.hpp"

namespace shortwave::rfspace {

// Cuts a stream of bytes into messages, wherever the link split it.
//
// Nothing in a message shows that bytes are missing from it, except that what follows makes no sense. So a block of
// samples is held back until the next one begins, or the link falls idle, exactly where a message ends.
class Reassembler {
public:
    using Handler = std::function<void(const Message&)>;

    explicit Reassembler(Handler handler) : handler_(std::move(handler)) {}

    // No bytes at all mean that the link is idle.
    void push(ByteView bytes);
    // There is no sync word to search for, so everything is dropped from then on, until reset().
    [[nodiscard]] bool lostFraming() const { return lostFraming_; }
    void reset();

private:
    void releaseBlock();

    Handler handler_;
    Bytes pending_;
    Bytes heldBlock_;
    bool lostFraming_ = false;
};

}  // namespace shortwave::rfspace
