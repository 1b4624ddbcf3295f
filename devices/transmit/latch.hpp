#pragma once

#include <bitset>

#include "transport/base/time.hpp"

namespace shortwave {

enum class Fault { None, Timeout, Swr, Inhibit, Outage, Stall, Rival, Temperature };

// Keeps transmit off after a fault, until the application has shown that it is not merely stuck.
class Latch {
public:
    [[nodiscard]] Fault fault() const;
    // The first fault stays.
    void trip(Fault fault) { tripped_ = tripped_ == Fault::None ? fault : tripped_; }
    // A cause holds transmit off for as long as it stands, and trips the latch if anything is written meanwhile.
    void setCause(Fault fault, bool stands) { causes_[static_cast<std::size_t>(fault)] = stands; }
    // True if it was tripped.
    bool lift();

    // Before the application writes. A pause after an end lifts the latch; true if it did.
    bool noteCall(Clock::time_point now);
    // Whether samples may be written now.
    bool admits(Clock::time_point now);
    // After a call that offered samples of this length, taken or not. True if its end has lifted the latch.
    bool noteWrite(Duration length, bool ends, Clock::time_point now);

private:
    Fault tripped_ = Fault::None;
    std::bitset<static_cast<std::size_t>(Fault::Temperature) + 1> causes_;

    enum class Writer { Rested, InBurst, Ended, InWriteAfterEnd };
    Writer writer_ = Writer::Rested;
    Clock::time_point busyUntil_;
};

}  // namespace shortwave
