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

struct Bridge {
    double reference = 3.3;
    double forwardK = 0.095;
    double reverseK = 0.095;
    unsigned forwardOffset = 6;
    unsigned reverseOffset = 3;

    // While keyed, every radio puts 4 W into a load that reflects 0.16 W, which is an SWR of 1.5.
    [[nodiscard]] unsigned forward(bool keyed) const { return keyed ? reading(4, forwardK) + forwardOffset : 0; }
    [[nodiscard]] unsigned reverse(bool keyed) const { return keyed ? reading(0.16, reverseK) + reverseOffset : 0; }
    [[nodiscard]] unsigned reading(double watts, double k) const {
        return static_cast<unsigned>(std::lround(std::sqrt(watts * k) / reference * 4095));
    }
};

// The other meters show these.
inline constexpr double supplyVolts = 13.8;
inline constexpr double paAmperes = 1.5;
inline constexpr double boardCelsius = 35;

}  // namespace shortwave::sim
