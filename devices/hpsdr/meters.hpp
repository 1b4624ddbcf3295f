#pragma once

#include "devices/hpsdr/swr_watch.hpp"

// What the 12-bit readings of both protocols mean.
namespace shortwave::hpsdr {

struct Coupler {
    double reference = 0;
    double forwardK = 1;
    double reverseK = 1;
    double reverseKOn6m = 1;
    unsigned forwardOffset = 0;
    unsigned reverseOffset = 0;
    // Some are wound backwards, so the larger reading is the forward one.
    bool eitherWay = false;

    [[nodiscard]] constexpr bool fitted() const { return reference != 0; }
};

inline constexpr Coupler anan10Coupler{3.3, 0.09, 0.09, 0.09, 6, 3};
inline constexpr Coupler anan100Coupler{3.3, 0.095, 0.095, 0.5, 6, 3};
inline constexpr Coupler anan200Coupler{5.0, 0.108, 0.108, 0.5, 4, 2};
inline constexpr Coupler anan7000Coupler{5.0, 0.12, 0.15, 0.7, 32, 28};
inline constexpr Coupler anan8000Coupler{5.0, 0.08, 0.08, 0.08, 18, 16};
inline constexpr Coupler n2adrCoupler{3.3, 1.5, 1.5, 1.5, 6, 6, true};

struct PowerReading {
    unsigned forward = 0;
    unsigned reverse = 0;
    // No scale is known for it.
    unsigned exciter = 0;
};

Watts wattsOf(const Coupler& coupler, PowerReading raw, double transmitHertz);

constexpr double hermesSupplyVolts(unsigned raw) {
    return 3.3 * raw / 4095 * 5.52 / 0.82;
}

constexpr double paSupplyVolts(unsigned raw) {
    return 0.02553 * raw;
}

}  // namespace shortwave::hpsdr
