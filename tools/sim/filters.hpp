#pragma once

#include <initializer_list>

#include "tools/sim/air.hpp"

// The filter boards and couplers of HPSDR radios, as parts. Filters are numbered from the lowest in frequency.
namespace shortwave::sim {

inline constexpr int noFilter = -1;
inline constexpr int bypassed = 6;

// The position of the one relay that is closed, or noFilter if none or several are.
int closedRelay(std::uint32_t word, std::initializer_list<unsigned> bits);
void passHighPass(Path& path, int filter);
void passBandPass(Path& path, int filter);
void passLowPass(Path& path, int filter);
// It passes the signal and stops its second harmonic.
bool lowPassSuits(int filter, double hertz);

// The drive byte that gives a product's amplifier its rated power, or 0 outside the range that it is built for.
double ratedDrive(std::string_view product, double hertz);

struct Bridge {
    double reference = 3.3;
    double forwardK = 0.095;
    double reverseK = 0.095;
    unsigned forwardOffset = 6;
    unsigned reverseOffset = 3;

    [[nodiscard]] unsigned forward(const Panel& load, bool keyed) const {
        return keyed ? reading(load.forwardWatts, forwardK) + forwardOffset : 0;
    }
    [[nodiscard]] unsigned reverse(const Panel& load, bool keyed) const {
        return keyed
                   ? reading(load.forwardWatts * std::pow((load.swr - 1) / (load.swr + 1), 2), reverseK) + reverseOffset
                   : 0;
    }
    [[nodiscard]] unsigned reading(double watts, double k) const {
        return static_cast<unsigned>(std::lround(std::sqrt(watts * k) / reference * 4095));
    }
};

// The other meters show these.
inline constexpr double supplyVolts = 13.8;
inline constexpr double paAmperes = 1.5;
inline constexpr unsigned exciterReading = 1234;

}  // namespace shortwave::sim
