#include "tools/sim/filters.hpp"

#include <algorithm>
#include <array>

namespace shortwave::sim {
namespace {

constexpr std::array lowPassTops{2.5e6, 5e6, 8e6, 16.5e6, 24e6, 35.6e6, 61.44e6};

}  // namespace

int closedRelay(std::uint32_t word, std::initializer_list<unsigned> bits) {
    const auto isClosed = [word](unsigned bit) { return bitOf(word, bit); };
    if (std::count_if(bits.begin(), bits.end(), isClosed) != 1) return noFilter;
    return static_cast<int>(std::find_if(bits.begin(), bits.end(), isClosed) - bits.begin());
}

void passHighPass(Path& path, int filter) {
    constexpr std::array corners{1.4e6, 6.5e6, 9.5e6, 13e6, 20e6, 50e6, 0.0};
    path.lowest = filter == noFilter ? 1e12 : std::max(path.lowest, corners.at(filter));
}

void passBandPass(Path& path, int filter) {
    constexpr std::array corners{1.5e6, 2.1e6, 5.5e6, 11e6, 22e6, 35e6, 61.44e6};
    if (filter == bypassed) return;
    path.lowest = filter == noFilter ? 1e12 : corners.at(filter);
    path.highest = corners.at(filter + 1);
}

void passLowPass(Path& path, int filter) {
    path.highest = filter == noFilter ? 0 : std::min(path.highest, lowPassTops.at(filter));
}

bool lowPassSuits(int filter, double hertz) {
    return filter != noFilter && hertz <= lowPassTops.at(filter) &&
           (filter == 0 || hertz > 0.85 * lowPassTops.at(filter - 1));
}

}  // namespace shortwave::sim
