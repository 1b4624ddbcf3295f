#pragma once

#include <array>

#include "tools/sim/filters.hpp"
#include "tools/sim/radio.hpp"

namespace shortwave::sim::hpsdr2 {

enum class Filters { None, Classic, BandPass };

struct Product {
    const char* name;
    Byte id;
    unsigned converters;
    unsigned ddcs;
    Filters filters;
    Bridge bridge{};
    // The current sensor's offset in millivolts, and its slope.
    double currentOffset = 0;
    double currentSlope = 0;
    double clock = 122.88e6;

    [[nodiscard]] bool isSaturn() const { return id == 10; }
};

// The four settings packets as last received, and what they mean.
class Board {
public:
    Board(World& world, const Product& product) : world_(&world), product_(&product) {}

    std::array<Byte, 60> general{};
    std::array<Byte, 1444> ddcSpecific{};
    std::array<Byte, 60> ducSpecific{};
    std::array<Byte, 1444> highPriority{};

    // Names what is wrong with them, as they stand while running.
    void check(unsigned ddcsFitted) const;

    [[nodiscard]] bool enabled(unsigned ddc) const { return bitOf(ddcSpecific.at(7 + ddc / 8), ddc % 8); }
    // Whether that receiver is one of a pair. Only a Saturn has more than the first.
    [[nodiscard]] bool paired(unsigned ddc = 0) const {
        const unsigned even = ddc & ~1U;
        return ddc < (product_->isSaturn() ? 8 : 2) && ddcSpecific.at(1363 + even) == 2U << even;
    }
    [[nodiscard]] unsigned converters() const {
        return product_->id == 0 ? world_->config.quirks.mercuries : product_->converters;
    }
    [[nodiscard]] unsigned hostKeys() const { return bitOf(ducSpecific[5], 1) ? highPriority[5] & 7U : 0; }
    [[nodiscard]] double rateOf(unsigned ddc) const;
    [[nodiscard]] double frequencyOf(unsigned ddc) const;
    [[nodiscard]] bool hearsDac(unsigned ddc) const;
    [[nodiscard]] unsigned converterOf(unsigned ddc) const {
        return ddcSpecific.at(17 + 6 * ddc) < converters() ? ddcSpecific.at(17 + 6 * ddc) : 0;
    }
    [[nodiscard]] Path pathTo(unsigned converter) const;
    void tune(Downconverter& receiver, unsigned ddc) const;
    [[nodiscard]] TransmitPath transmitPath() const;
    [[nodiscard]] bool keyerSending() const {
        return (bitOf(ducSpecific[5], 1) && world_->panel.ptt) || hostKeys() != 0;
    }
    void writeStatus(ByteSpan packet) const;
    void describe(Facts& facts) const;

private:
    [[nodiscard]] double frequencyAt(std::size_t offset) const;
    [[nodiscard]] bool keyed() const { return bitOf(highPriority[4], 1); }
    [[nodiscard]] bool obeysPaEnable() const {
        return product_->isSaturn() || world_->config.quirks.protocolVersion >= 43;
    }
    [[nodiscard]] std::uint32_t alex() const;
    [[nodiscard]] std::string mainSocket() const;

    World* world_;
    const Product* product_;
};

}  // namespace shortwave::sim::hpsdr2
