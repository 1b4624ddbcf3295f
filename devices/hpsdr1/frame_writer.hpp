#pragma once

#include "devices/hpsdr1/link.hpp"
#include "devices/hpsdr1/register_schedule.hpp"
#include "devices/transmit/pacer.hpp"

namespace shortwave::hpsdr1 {

// Sends the registers, the speaker's audio and the transmit samples, at the pace of the radio's clock.
class FrameWriter {
public:
    FrameWriter(SessionContext& context, Link& link);

    // Every register at once, with the transmitter off.
    void sendAll(const Layout& layout);
    // The registers that must be right for the transmitter to be off, several times.
    void sendUnkey();
    void restartPacing();
    // The wanted state has changed.
    void render();
    // `radioTime` is that of the newest sample received, if there are new ones.
    void sendDue(std::optional<Duration> radioTime);
    // Goes out once, ahead of the registers.
    void sendOnce(const Command& command) { schedule_.sendOnce(command); }
    // How long the radio will take to work through what it has been sent.
    [[nodiscard]] Duration queuedTime() const { return std::max<Duration>(queuedUntil_ - Clock::now(), {}); }
    // How long until every change has been sent.
    [[nodiscard]] Duration backlog() const;

private:
    static constexpr std::size_t rowsPerPacket = 2 * rowsToRadio;

    void renderFor(const hpsdr::Keying& keying);
    void entrustUnkey();
    [[nodiscard]] Duration lead() const;
    [[nodiscard]] hpsdr::Keying keying() const;
    void sendSilent(std::span<const CommandPair> packets);
    void sendPacket(const PacketTurn& turn);
    void sendFrames();

    SessionContext* context_;
    Link* link_;
    Layout layout_;
    Pacer pacer_;
    Clock::time_point queuedUntil_;
    hpsdr::Keying keying_;
    RegisterSchedule schedule_;
    std::vector<Command> rendered_;
    PacketFrames frames_{};
    std::array<Sample, rowsPerPacket> transmit_{};
    std::array<Sample, rowsPerPacket> audio_{};
};

}  // namespace shortwave::hpsdr1
