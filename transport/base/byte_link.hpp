#pragma once

#include <functional>

#include "transport/base/bytes.hpp"
#include "transport/base/pinned.hpp"

namespace shortwave {

// An ordered stream of bytes that may be split or joined anywhere: a TCP connection, or a FIFO on USB.
class ByteLink : Pinned {
public:
    using Handler = std::function<void(ByteView)>;
    enum class Listening { No, ForStream, ForReply };

    virtual ~ByteLink() = default;

    // The handler runs on the loop, and its bytes are valid only during the call.
    virtual void onBytes(Handler handler) = 0;
    // Never waits and never throws; a failure shows in isOpen().
    virtual void send(ByteView bytes) = 0;
    [[nodiscard]] virtual bool isOpen() const = 0;
    // What is expected. A link that costs CPU to listen to does no more than that needs.
    virtual void setListening(Listening /*listening*/) {}
};

}  // namespace shortwave
