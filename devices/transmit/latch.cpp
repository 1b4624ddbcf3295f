#include "devices/transmit/latch.hpp"

#include <algorithm>
#include <utility>

namespace shortwave {

Fault Latch::fault() const {
    if (tripped_ != Fault::None || causes_.none()) return tripped_;
    std::size_t cause = 0;
    while (!causes_[cause]) ++cause;
    return static_cast<Fault>(cause);
}

bool Latch::lift() {
    return std::exchange(tripped_, Fault::None) != Fault::None;
}

bool Latch::noteCall(Clock::time_point now) {
    constexpr Duration pause = 500ms;
    if (writer_ != Writer::Ended || now < busyUntil_ + pause) return false;
    writer_ = Writer::Rested;
    return lift();
}

bool Latch::admits(Clock::time_point now) {
    busyUntil_ = std::max(busyUntil_, now);
    tripped_ = fault();
    return tripped_ == Fault::None;
}

bool Latch::noteWrite(Duration length, bool ends, Clock::time_point now) {
    // A writer that is paced by a sound card is silent for as long as its last write lasts.
    busyUntil_ = std::max(busyUntil_, now + length);
    if (length != Duration::zero()) writer_ = writer_ == Writer::Ended ? Writer::InWriteAfterEnd : Writer::InBurst;
    if (!ends) return false;
    // From a writer that ends every write, an end says nothing.
    const Writer before = std::exchange(writer_, Writer::Ended);
    return (before == Writer::InBurst || before == Writer::Rested) && lift();
}

}  // namespace shortwave
