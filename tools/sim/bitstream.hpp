#pragma once

#include <string>

#include "transport/base/bytes.hpp"

// Raw FPGA images (.rbf), as far as an emulated FPGA reads them.
namespace shortwave::sim {

enum class Fpga : std::uint64_t {
    Ep3c25 = 0xC007980DFF,
    Ep3c40 = 0xC007A00DFF,
    Ep4ce15 = 0xC0079405FF,
    Ep4ce22 = 0xC0079C05FF,
    Ep4ce115 = 0xC007BC05FF,
    Ep4cgx150 = 0xC000200DFF,
};

// Whether the image is for this chip, and all there.
bool configures(ByteView image, Fpga fpga);
bool configuresCycloneII(ByteView image);
bool configuresCycloneV(ByteView image);

// A true header and ending, with noise between.
std::string dummyImage(Fpga fpga, std::size_t size);
std::string dummyCycloneIIImage(std::size_t size);

}  // namespace shortwave::sim
