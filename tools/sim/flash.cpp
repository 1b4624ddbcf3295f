#include "tools/sim/flash.hpp"

#include <algorithm>

namespace shortwave::sim {

void Flash::erase() {
    content.clear();
    holds = Holds::WhatWasSent;
}

void Flash::store(std::size_t block, ByteView bytes) {
    content.resize(std::max(content.size(), (block + 1) * bytes.size()), 0xFF);
    std::copy(bytes.begin(), bytes.end(), &content[block * bytes.size()]);
    if (!strikes(mishaps.blockSpoilt, block)) return;
    ++content[block * bytes.size()];
    holds = Holds::Garbage;
}

bool Flash::strikes(std::optional<std::size_t>& mishap, std::size_t block) {
    if (mishap != block) return false;
    mishap.reset();
    return true;
}

}  // namespace shortwave::sim
