#pragma once

#include <stdexcept>
#include <string_view>
#include <vector>

#include "transport/base/bytes.hpp"

namespace shortwave::hpsdr1 {

struct HexRecord {
    unsigned address;
    Bytes data;

    bool operator==(const HexRecord&) const = default;
};

// The data records of a program for 64 KiB of memory. Throws std::invalid_argument, naming the line.
std::vector<HexRecord> parseIntelHex(std::string_view file);

}  // namespace shortwave::hpsdr1
