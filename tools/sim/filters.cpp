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

double ratedDrive(std::string_view product, double hertz) {
    struct Rating {
        double watts;
        // In dB, on the bands below.
        std::array<double, 11> gains;
    };
    constexpr std::array megahertz{1.9, 3.75, 5.35, 7.15, 10.125, 14.175, 18.118, 21.225, 24.94, 28.85, 52.0};
    Rating rating{10, {41.0, 41.2, 41.3, 41.3, 41.0, 40.5, 39.9, 38.8, 38.8, 38.8, 38.8}};
    if (product == "angelia" || product == "orion")
        rating = {100, {49.5, 50.5, 50.5, 50.0, 49.0, 48.0, 47.0, 46.5, 46.0, 43.5, 43.0}};
    if (product == "orion2" || product == "anan7000" || product == "saturn" || product == "g2e")
        rating = {100, {47.9, 50.5, 50.8, 50.8, 50.9, 50.9, 50.5, 47.0, 47.9, 46.5, 44.6}};
    if (product == "anan8000") rating = {200, {50.0, 50.5, 50.5, 50.0, 49.5, 48.5, 48.0, 47.5, 46.5, 42.0, 43.0}};
    if (hertz < 1.799e6 || hertz > 54.001e6) return 0;
    const auto band = std::ranges::min_element(megahertz, {},
                                               [&](double centre) { return std::abs(std::log(centre * 1e6 / hertz)); });
    // 255 is 0.8 V into 50 ohm, ahead of the amplifier.
    return 255 * std::sqrt(50 * rating.watts / std::pow(10, rating.gains.at(band - megahertz.begin()) / 10)) / 0.8;
}

bool lowPassSuits(int filter, double hertz) {
    return filter != noFilter && hertz <= lowPassTops.at(filter) &&
           (filter == 0 || hertz > 0.85 * lowPassTops.at(filter - 1));
}

}  // namespace shortwave::sim
