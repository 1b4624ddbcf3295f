#pragma once

#include "devices/tangerine/control.hpp"
#include "devices/transmit/pacer.hpp"

namespace shortwave::tangerine {

// Transmit, which no published source lays out: this is the least that fits the rest of the protocol. Nothing comes
// back to pace by, so the host's clock does.
class Sender : Pinned {
public:
    Sender(SessionContext& context, Control& control);

    // After a start, or a change of the wanted state. Throws like Control.
    void update();
    // Keys or unkeys, as the transmitter now wants.
    void tick();
    // Throws like Control.
    void stop();
    void abandon();

private:
    void configure();
    void pump();
    void restartPacing();

    SessionContext& context_;
    Control& control_;
    UdpSocket socket_;
    Timer timer_;
    Pacer pacer_;
    std::string configured_;
    double pacedRate_ = 0;
    Duration pacedLead_{};
    bool radioKeyed_ = false;
    std::uint64_t counter_ = 0;
    std::array<Sample, slots> samples_{};
    std::array<Byte, packetBytes> packet_{};
};

}  // namespace shortwave::tangerine
