#pragma once

#include <span>

#include "devices/description.hpp"

namespace shortwave::rfspace {

enum class Family { NetSdr, SdrIp, Cloud, Afedri, Sdr14, SdrIq, Unknown };

// A rate is the clock over a divisor.
struct Divisors {
    unsigned step = 0;
    unsigned least = 0;
    unsigned most = 0;
    // 0 on a radio with 16 bits only.
    unsigned leastAt24Bits = 0;
};

struct Model {
    std::string_view name;
    // As the radio gives it.
    std::string_view product;
    std::string_view productId;
    Family family;
    double clock;
    Divisors divisors;
    double highestFrequency;

    [[nodiscard]] bool hasAd6620() const { return family == Family::Sdr14 || family == Family::SdrIq; }
};

// One radio: its model, and what it said of itself.
struct Unit {
    Model model;
    std::vector<Band> bands;
    std::size_t receivers = 1;
    bool twoConverters = false;
    bool downConverter = false;
    std::map<std::string, std::string> info;

    [[nodiscard]] bool hasTrims() const { return model.family == Family::NetSdr && receivers == 2; }
    [[nodiscard]] bool hasTwoSockets() const { return model.name == "cloudiq"; }
};

inline constexpr const char* muteFilter = "mute";
inline constexpr const char* converterFilter = "converter";
// By this divisor's rate, USB is full.
inline constexpr unsigned leastContinuousUsbDivisor = 340;

std::span<const Model> models();
// By name first, then by product id.
const Model& modelFor(std::string_view product, std::string_view productId);
// Descending, so that their rates ascend.
std::vector<unsigned> divisorsOf(const Model& model);
// The names of the preselector's bands, whose codes count from 1.
std::span<const std::string_view> preselectorBands();
// Which of them holds a frequency.
std::size_t preselectorBandOf(double hertz);
Description describe(const Unit& unit, const OpenOptions& options);

}  // namespace shortwave::rfspace
