#pragma once

#include "devices/rfspace/plan.hpp"
#include "devices/rfspace/wire.hpp"

// The wanted state as control items. None of them is one that the radio stores.
namespace shortwave::rfspace {

struct ItemValue {
    Item item;
    Bytes parameters;

    bool operator==(const ItemValue&) const = default;
};

// Those that are set while stopped, but for the rate.
std::vector<ItemValue> planItems(const Unit& unit, const Plan& plan);
// Those that may change while running. They go after the others, which may reset them.
std::vector<ItemValue> liveItems(const Unit& unit, const Plan& plan, const Wanted& wanted);
// What other programs take for granted, and so never set.
std::vector<ItemValue> restingItems(const Unit& unit);

}  // namespace shortwave::rfspace
