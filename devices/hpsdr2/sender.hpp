#pragma once

#include "devices/hpsdr2/commands.hpp"
#include "devices/run/session.hpp"
#include "devices/transmit/pacer.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave::hpsdr2 {

// Everything that goes to the radio: its settings, and samples at the pace of its clock.
class Sender : Pinned {
public:
    Sender(SessionContext& context, const Model& model, UdpSocket& socket);

    // Every setting, with the run bit and the transmitter off. It also ends a run, whoever began it.
    void sendStopped(const DdcPlan& ddcs);
    void sendRun(unsigned wideband);
    // Sends what differs from before.
    void update(const DdcPlan& ddcs, unsigned wideband);
    // Ten times a second: feeds the watchdog, and repairs what a lost packet or a foreign probe did.
    void repeat();
    // `radioTime` is the radio's clock, if it has been heard since the last call.
    void sendDue(std::optional<Duration> radioTime);
    // Whether samples are going out, so that sendDue() must be called often.
    [[nodiscard]] bool streaming() const;

private:
    enum class Which { Changed, All };

    [[nodiscard]] hpsdr::Keying keying() const;
    void followKeying();
    void openWayFor(ChannelSet ddcs, unsigned wideband);
    void followLead();
    void entrustUnkey();
    void sendCommands(Which which);
    void send(ToPort port, ByteSpan packet);
    bool sendTransmitPacket(const PacketTurn& turn);
    bool sendSpeakerPacket();

    SessionContext& context_;
    const Model& model_;
    UdpSocket& socket_;
    RunState state_;
    Commands sent_;
    std::array<std::uint32_t, 6> sequences_{};
    // Nothing is acknowledged, so a change is sent again on the next beats.
    unsigned repeatsOwed_ = 0;
    unsigned ticks_ = 0;
    Pacer transmitPacer_;
    Pacer speakerPacer_;
};

}  // namespace shortwave::hpsdr2
