#pragma once

#include <functional>

#include "devices/hpsdr1/wire.hpp"

namespace shortwave::hpsdr1 {

// Finds the frames in a stream of bytes. A frame is passed on only once the next one's sync has been seen where it
// belongs, since that alone shows that none of its bytes are missing.
class FrameSync {
public:
    using Handler = std::function<void(ByteView frame, bool afterLoss)>;

    explicit FrameSync(Handler handler) : handler_(std::move(handler)) {}

    void push(ByteView bytes);
    // What comes next does not follow what came before.
    void reset();

private:
    Handler handler_;
    Bytes pending_;
    bool locked_ = false;
};

}  // namespace shortwave::hpsdr1
