#pragma once

#include <functional>

#include "tools/sim/flash_writer.hpp"
#include "tools/sim/hpsdr2/board.hpp"

namespace shortwave::sim::hpsdr2 {

// The orders that write permanent memory: set the address, erase, program.
class Maintenance : Pinned {
public:
    // Sends from the command port.
    using Answer = std::function<void(Endpoint destination, ByteView bytes)>;

    Maintenance(World& world, const Product& product, Answer answer);

    // Sees every packet first. True if the rest of the radio is not to hear it.
    bool intercepts(const Arrival& arrival, bool running);
    void step(Clock::time_point now) { writer_.step(now); }

private:
    void takeOrder(const Arrival& arrival);
    void acknowledge(Endpoint host, FlashWriter::Done done);

    World& world_;
    const Product& product_;
    Answer answer_;
    FlashWriter writer_;
    // Of the last packet to the command port, whatever it was.
    std::uint64_t lastNumber_ = 0;
};

}  // namespace shortwave::sim::hpsdr2
