#include "tools/sim/flash.hpp"

#include <algorithm>

namespace shortwave::sim {

std::optional<bool> Flash::store(std::size_t block, ByteView bytes) {
    content.resize(std::max(content.size(), (block + 1) * bytes.size()), 0xFF);
    std::copy(bytes.begin(), bytes.end(), &content[block * bytes.size()]);
    if (loseAnswer != block) return garbleAnswer != block;
    loseAnswer.reset();
    return std::nullopt;
}

}  // namespace shortwave::sim
