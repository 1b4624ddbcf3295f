#pragma once

#include <span>

#include "devices/hpsdr/front_end.hpp"
#include "devices/hpsdr2/wire.hpp"

namespace shortwave::hpsdr2 {

enum class Board { Unknown, Atlas, Hermes, HermesII, Orion, Saturn };

// Amperes are (millivolts - offset) / perAmpere.
struct CurrentSensor {
    double offset = 0;
    double perAmpere = 0;
};

struct Model {
    std::string_view name;
    std::string_view product;
    // As discovery gives it.
    unsigned id;
    Board board;
    std::size_t receivers;
    std::size_t converters = 1;
    hpsdr::FilterBoard filters = hpsdr::FilterBoard::None;
    hpsdr::Coupler coupler{};
    CurrentSensor current{};
    std::size_t widebandPackets = 32;
    double highestRate = 1536000;

    // The rest follows from the discovery reply.
    double lowestRate = 48000;
    double clock = hpsdr::standardClock;
    double highestFrequency = hpsdr::standardClock / 2;
    bool phaseWords = true;
    bool transmits = true;
    bool obeysPaSwitch = false;
    std::optional<SelfDescription> self{};

    [[nodiscard]] bool isFpga() const { return board != Board::Saturn; }
};

std::span<const Model> models();
const Model& rowFor(const Identity& identity);
// What the user said of the radio takes the place of what it seems to be. Throws std::invalid_argument.
Model chooseModel(const std::optional<Identity>& identity, const OpenOptions& options);
Description describe(const Model& model, const OpenOptions& options);

}  // namespace shortwave::hpsdr2
