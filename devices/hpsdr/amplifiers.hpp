#pragma once

#include "devices/description.hpp"

// The drive for rated power follows from the gains that Thetis assumes for each amplifier. Units differ.
namespace shortwave::hpsdr {

inline constexpr RatedDrive anan10Drive{35.9, 35.7, 35.6, 35.6, 35.9, 36.4, 37.0, 38.1, 38.1, 38.1, 38.1};
inline constexpr RatedDrive anan100Drive{36.9, 36.4, 36.4, 36.9, 37.4, 38.4, 38.9, 39.4, 40.4, 44.9, 43.9};
inline constexpr RatedDrive anan200Drive{37.4, 36.4, 36.4, 36.9, 37.9, 38.9, 39.9, 40.4, 40.9, 43.4, 43.9};
inline constexpr RatedDrive anan7000Drive{39.0, 36.4, 36.1, 36.1, 36.0, 36.0, 36.4, 39.9, 39.0, 40.4, 42.3};
inline constexpr RatedDrive anan8000Drive{39.9, 39.4, 39.4, 39.9, 40.4, 41.4, 41.9, 42.4, 43.4, 47.9, 46.9};

// Products have the same names under both protocols. `switched` says that the gateware obeys the host's switch.
inline Amplifier amplifierOf(std::string_view model, bool switched) {
    using enum Amplifier::Control;
    Amplifier amplifier{10, &anan10Drive, OftenAbsent};
    if (model == "anan10e") amplifier.control = AlwaysOn;
    if (model == "anan100" || model == "anan100b") amplifier = {100, &anan100Drive, AlwaysOn};
    if (model == "angelia" || model == "orion") amplifier = {100, &anan200Drive, AlwaysOn};
    if (model == "orion2" || model == "anan7000" || model == "saturn" || model == "g2e")
        amplifier = {100, &anan7000Drive, AlwaysOn};
    if (model == "anan8000") amplifier = {200, &anan8000Drive, AlwaysOn};
    if (model == "hermeslite" || model == "hermeslite2" || model == "radioberry" || model == "redpitaya")
        amplifier = {5, nullptr, OftenAbsent};
    if (switched) amplifier.control = Switched;
    return amplifier;
}

}  // namespace shortwave::hpsdr
