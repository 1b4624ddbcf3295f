#pragma once

#include "tools/sim/emulator.hpp"

namespace shortwave::sim {

void addHpsdr1Models(std::vector<ModelEntry>& models);
void addOzyModels(std::vector<ModelEntry>& models);
void addHpsdr2Models(std::vector<ModelEntry>& models);
void addRfspaceModels(std::vector<ModelEntry>& models);
void addFifoModels(std::vector<ModelEntry>& models);
void addTangerineModels(std::vector<ModelEntry>& models);

// A row of each kind's table becomes a model.
template <typename Kind, typename Table>
void addRows(std::vector<ModelEntry>& models, const char* protocol, bool onUsb, const Table& table) {
    for (const auto& row : table)
        models.push_back(
            {protocol, row.name, onUsb, [&row](World& world) { return std::make_unique<Kind>(world, row); }});
}

}  // namespace shortwave::sim
