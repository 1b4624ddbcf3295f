#include "devices/hpsdr1/register_schedule.hpp"

#include <algorithm>

namespace shortwave::hpsdr1 {
namespace {

constexpr unsigned copiesOfAChange = 3;

// Another value with the same effect, or 1 Hz off.
Command lookalike(Command command) {
    const bool topByteIsIdle = (command.address >= 0x09 && command.address <= 0x0E) || command.address == 0x17;
    command.value ^= command.address == 0 ? 1U << 31U : (topByteIsIdle ? 1U << 24U : 1U);
    return command;
}

// Its server reads filter bits from whichever frame is beside address 0x09, so a register has a packet to itself. And
// it drops a write that it has seen before with the same MOX bit, so a new value follows a lookalike.
CommandPair forRadioberry(const Command& command, bool isNew) {
    return {isNew ? lookalike(command) : command, command};
}

}  // namespace

void RegisterSchedule::set(std::span<const Command> registers) {
    registers_.resize(registers.size());
    sendsOwed_.resize(registers.size());
    for (std::size_t i = 0; i < registers.size(); ++i) {
        if (std::exchange(registers_[i], registers[i]) != registers[i]) sendsOwed_[i] = copiesOfAChange;
    }
}

std::size_t RegisterSchedule::packetsOwed() const {
    const auto changes = static_cast<std::size_t>(std::count(sendsOwed_.begin(), sendsOwed_.end(), copiesOfAChange));
    return (family_ == Family::Radioberry ? changes : changes / 2) + 1;
}

std::size_t RegisterSchedule::choose() {
    const auto urgent = std::max_element(sendsOwed_.begin(), sendsOwed_.end());
    auto chosen = static_cast<std::size_t>(urgent - sendsOwed_.begin());
    // The others take turns, so that rapid retuning of one cannot starve another.
    if (*urgent == 0 || chosen >= keyingRegisters) {
        do {
            chosen = turn_++ % registers_.size();
        } while (sendsOwed_[chosen] != *urgent);
    }
    if (*urgent != 0) --sendsOwed_[chosen];
    return chosen;
}

Command RegisterSchedule::nextCommand() {
    if (const auto command = std::exchange(once_, std::nullopt)) return *command;
    return registers_[choose()];
}

// A Red Pitaya reads MOX only at address 0. A Radioberry's gateware sees it only in a write that its server takes for
// new.
CommandPair RegisterSchedule::announcement() {
    constexpr unsigned unusedAddress = 0x20;
    return {registers_.front(), family_ == Family::Radioberry ? Command{unusedAddress, ++packets_} : nextCommand()};
}

CommandPair RegisterSchedule::next(bool mox) {
    const bool mustAnnounce = family_ == Family::RedPitaya || family_ == Family::Radioberry;
    if (std::exchange(mox_, mox) != mox && mustAnnounce) announcementsOwed_ = copiesOfAChange;
    if (family_ == Family::RedPitaya && ++packets_ % 4 == 0) announcementsOwed_ = std::max(announcementsOwed_, 1U);
    if (announcementsOwed_ != 0) {
        --announcementsOwed_;
        return announcement();
    }
    if (family_ != Family::Radioberry) return {nextCommand(), nextCommand()};
    const std::size_t index = choose();
    return forRadioberry(registers_[index], sendsOwed_[index] != 0);
}

std::vector<CommandPair> RegisterSchedule::everything() {
    // The first goes more than once, since the receiver count cannot be repaired once the radio runs.
    std::vector<CommandPair> pairs{{registers_.front(), registers_.front()}};
    for (std::size_t i = 0; i < registers_.size(); i += family_ == Family::Radioberry ? 1 : 2) {
        pairs.push_back(family_ == Family::Radioberry
                            ? forRadioberry(registers_[i], true)
                            : CommandPair{registers_[i], registers_[(i + 1) % registers_.size()]});
    }
    std::fill(sendsOwed_.begin(), sendsOwed_.end(), 1);
    mox_ = false;
    return pairs;
}

std::vector<CommandPair> unkeying(Family family, std::span<const Command> registers) {
    const Command& drive = registers[driveRegister];
    const Command& keyer = registers[keyerRegister];
    if (family == Family::Radioberry)
        return {forRadioberry(registers.front(), true), forRadioberry(drive, true), forRadioberry(keyer, true)};
    return {{registers.front(), drive}, {keyer, keyer}};
}

}  // namespace shortwave::hpsdr1
