#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "transport/base/text.hpp"

namespace shortwave {

template <typename Model>
std::vector<std::string> namesOf(std::span<const Model> models) {
    std::vector<std::string> names;
    for (const Model& model : models) names.emplace_back(model.name);
    return names;
}

// Throws std::invalid_argument for the name of another protocol's model.
template <typename Model>
const Model& modelNamed(std::span<const Model> models, std::string_view name) {
    const auto model = std::find_if(models.begin(), models.end(), [&](const Model& row) { return row.name == name; });
    if (model != models.end()) return *model;
    throw std::invalid_argument("model=" + std::string(name) +
                                " is not valid for this radio's protocol: it must be one of " + join(namesOf(models)));
}

}  // namespace shortwave
