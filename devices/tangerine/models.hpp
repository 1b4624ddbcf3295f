#pragma once

#include "devices/description.hpp"

namespace shortwave::tangerine {

inline constexpr const char* modelName = "tangerine";
inline constexpr const char* productName = "TangerineSDR";
inline constexpr const char* developmentKitName = "TangerineSDR development kit";

// There is one model, and it gives its own rates.
Description describe(const std::vector<double>& rates, bool transmits, const OpenOptions& options);

}  // namespace shortwave::tangerine
