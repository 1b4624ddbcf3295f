#include "devices/hpsdr1/frame_sync.hpp"

#include <utility>

namespace shortwave::hpsdr1 {

void FrameSync::reset() {
    pending_.clear();
    locked_ = false;
}

void FrameSync::push(ByteView bytes) {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
    ByteView rest = pending_;
    // Samples can hold the pattern too, so a search wants to see it three times. A control byte of 7F would be a
    // status slot that does not exist.
    const auto isFrameAt = [&](std::size_t frame) {
        return hasSync(rest.subspan(frame * frameBytes)) && rest[frame * frameBytes + 3] != 0x7F;
    };
    while (rest.size() >= (locked_ ? 1 : 2) * frameBytes + frameHeaderBytes) {
        if (isFrameAt(0) && isFrameAt(1) && (locked_ || isFrameAt(2))) {
            handler_(rest.first(frameBytes), !std::exchange(locked_, true));
            rest = rest.subspan(frameBytes);
        } else {
            locked_ = false;
            rest = rest.subspan(1);
        }
    }
    pending_.erase(pending_.begin(), pending_.end() - std::ssize(rest));
}

}  // namespace shortwave::hpsdr1
