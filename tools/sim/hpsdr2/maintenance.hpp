#pragma once

#include <functional>

#include "tools/sim/hpsdr2/board.hpp"

namespace shortwave::sim::hpsdr2 {

// The orders that write permanent memory: set the address, erase, program.
class Maintenance : Pinned {
public:
    // Sends from the command port.
    using Answer = std::function<void(Endpoint destination, ByteView bytes)>;

    Maintenance(World& world, const Product& product, Answer answer)
        : world_(world), product_(product), answer_(std::move(answer)) {}

    // Sees every packet first. True if the rest of the radio is not to hear it.
    bool intercepts(const Arrival& arrival, bool running);
    void step(Clock::time_point now);

private:
    World& world_;
    const Product& product_;
    Answer answer_;
};

}  // namespace shortwave::sim::hpsdr2
