#pragma once

#include <span>

#include "devices/description.hpp"

namespace shortwave::tangerine {

struct Model {
    std::string_view name;
    std::string_view product;
    double clock;
    Band band;
};

// It is recognised, and refused.
inline constexpr const char* developmentKitName = "TangerineSDR development kit";

std::span<const Model> models();
// Throws std::invalid_argument.
const Model& chooseModel(const OpenOptions& options);
// The radio gives its own rates.
Description describe(const Model& model, const std::vector<double>& rates, bool transmits, const OpenOptions& options);

}  // namespace shortwave::tangerine
