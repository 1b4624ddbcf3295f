#pragma once

#include "devices/hpsdr1/models.hpp"

namespace shortwave::hpsdr1 {

// What a frame's rows hold. Nothing on the wire states it, so it changes only while the radio is stopped.
struct Layout {
    std::size_t receivers = 1;
    double rate = 48000;
};

// Positions in the list below: the first few must be right before keying, and two of them undo it.
inline constexpr std::size_t driveRegister = 2;
inline constexpr std::size_t keyerRegister = 3;
inline constexpr std::size_t keyingRegisters = 7;

// Every register of the model, always the same ones in the same order: the receiver count before the frequencies,
// and whatever must be right before keying near the front.
void renderRegisters(const Model& model, const Layout& layout, const Wanted& wanted, const hpsdr::Keying& keying,
                     std::vector<Command>& commands);

}  // namespace shortwave::hpsdr1
