#pragma once

#include "tools/sim/hpsdr1/board.hpp"

namespace shortwave::sim::hpsdr1 {

// The program between a Radioberry's network and its gateware. It passes on only the writes that it takes for new,
// and works an Alex filter board itself.
class RadioberryServer {
public:
    RadioberryServer(World& world, Board& board);

    void takePacket(ByteView packet, Clock::time_point arrival, bool streaming);
    // Ten times a second it passes on the first register, which is how the gateware learns of MOX at last.
    void runTimer(Clock::time_point now, bool streaming);

private:
    void chooseLowPass(ByteView first, ByteView second);

    World* world_;
    Board* board_;
    // By C0, MOX bit included.
    std::array<std::uint32_t, 256> seen_{};
    bool mox_ = false;
    double firstReceiver_ = 0;
    Clock::time_point nextTimer_;
};

}  // namespace shortwave::sim::hpsdr1
