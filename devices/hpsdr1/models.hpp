#pragma once

#include <span>

#include "devices/hpsdr/front_end.hpp"
#include "devices/hpsdr1/wire.hpp"

namespace shortwave::hpsdr1 {

// The families read the same registers differently.
enum class Family { Atlas, Janus, Hermes, HermesLite1, HermesLite2, Radioberry, RedPitaya };
enum class Meters { None, Hermes, OrionMk2, HermesLite2 };

struct Model {
    std::string_view name;
    std::string_view product;
    Family family;
    std::size_t receivers;
    std::size_t converters = 1;
    hpsdr::FilterBoard filters = hpsdr::FilterBoard::None;
    hpsdr::Coupler coupler{};
    Meters meters = Meters::None;
    // A bit for each receiver that can carry the transmit feedback.
    unsigned feedbackReceivers = 0;
    std::size_t widebandPackets = 0;
    double clock = hpsdr::standardClock;
    bool transmits = true;
    // The microphone socket's wiring can be set, and a third receiver can share the first one's oscillator.
    bool isOrion = false;
    bool onUsb = false;
    // Some of the boards that answer alike ignore a higher rate.
    double surestRate = 384000;

    [[nodiscard]] bool isClassic() const { return family == Family::Atlas || family == Family::Hermes; }
    [[nodiscard]] bool hasLite2Gateware() const {
        return family == Family::HermesLite2 || family == Family::Radioberry;
    }
    [[nodiscard]] bool hasCodec() const { return isClassic() || (family == Family::RedPitaya && transmits); }
};

std::span<const Model> models();
// With the receiver count that the radio announces.
Model identify(const Identity& identity);
// What the user said of the radio takes the place of what it seems to be. Throws std::invalid_argument.
Model chooseModel(const std::optional<Model>& identified, const OpenOptions& options);
Description describe(const Model& model, const OpenOptions& options);

}  // namespace shortwave::hpsdr1
