#pragma once

#include <optional>

#include "transport/base/bytes.hpp"

namespace shortwave::sim {

// A radio's flash memory, and what goes wrong while it is written. It outlasts a power cycle.
struct Flash {
    Bytes content;
    // The block whose acknowledgement is lost once, or is wrong.
    std::optional<unsigned> loseAnswer;
    std::optional<unsigned> garbleAnswer;

    // Nothing if the acknowledgement is lost, and false if it is to be wrong.
    std::optional<bool> store(std::size_t block, ByteView bytes);
};

}  // namespace shortwave::sim
