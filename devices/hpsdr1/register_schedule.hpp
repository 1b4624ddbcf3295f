#pragma once

#include "devices/hpsdr1/registers.hpp"

namespace shortwave::hpsdr1 {

// The writes of a packet's two frames.
using CommandPair = std::array<Command, 2>;

// Those of the registers that turn the transmitter and the keyer off, in frames with MOX clear.
std::vector<CommandPair> unkeying(Family family, std::span<const Command> registers);

// Decides which registers each packet carries. Nothing is acknowledged, so they take turns for ever, and a change
// goes first and more than once.
class RegisterSchedule {
public:
    explicit RegisterSchedule(Family family) : family_(family) {}

    void set(std::span<const Command> registers);
    // Goes out once, ahead of the registers.
    void sendOnce(const Command& command) { once_ = command; }
    CommandPair next(bool mox);

    // Every register, in order. Each is then owed once more.
    std::vector<CommandPair> everything();
    // Until every change has been sent once.
    [[nodiscard]] std::size_t packetsOwed() const;

private:
    std::size_t choose();
    Command nextCommand();
    CommandPair announcement();

    Family family_;
    std::vector<Command> registers_;
    std::vector<unsigned> sendsOwed_;
    std::size_t turn_ = 0;
    std::optional<Command> once_;
    bool mox_ = false;
    unsigned announcementsOwed_ = 0;
    std::uint32_t packets_ = 0;
};

}  // namespace shortwave::hpsdr1
