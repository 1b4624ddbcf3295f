#pragma once

#include "devices/hpsdr1/intel_hex.hpp"
#include "devices/settings.hpp"

// The two files that an Ozy loses at power-off. Both calls throw Refused, saying which file and what is wrong.
namespace shortwave::hpsdr1 {

std::vector<HexRecord> readOzyProgram(const OpenOptions& options);
Bytes readOzyImage(const OpenOptions& options);

}  // namespace shortwave::hpsdr1
