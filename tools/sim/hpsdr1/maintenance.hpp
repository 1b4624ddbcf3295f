#pragma once

#include <functional>

#include "tools/sim/flash_writer.hpp"
#include "tools/sim/hpsdr1/board.hpp"

namespace shortwave::sim::hpsdr1 {

// The orders that write permanent memory: set the address, erase, program.
class Maintenance : Pinned {
public:
    // Sends a discovery reply with that state in it.
    using Answer = std::function<void(Endpoint destination, Byte state)>;

    Maintenance(World& world, const Product& product, Answer answer);

    // Sees every packet first. True if the rest of the radio is not to hear it.
    bool intercepts(const Arrival& arrival, bool running);
    void step(Clock::time_point now) { writer_.step(now); }

    // The result, if it concerns a Hermes-Lite 2's stored address or restarts it.
    std::optional<std::uint32_t> takeSideCommand(unsigned address, std::uint32_t value);

private:
    void takeOrder(const Arrival& arrival);

    World& world_;
    const Product& product_;
    FlashWriter writer_;
};

}  // namespace shortwave::sim::hpsdr1
