#pragma once

#include <vector>

#include "devices/hpsdr/fpga_image.hpp"
#include "tools/util/maintenance/job.hpp"

namespace shortwave::util {

// What an HPSDR board lets a host rewrite.
struct HpsdrBoard {
    enum class Gateware { ClassicProtocol1, HermesLite2, Protocol2 };

    std::string name;
    Gateware gateware = Gateware::ClassicProtocol1;
    bool storesAddress = false;
    // For an image, in bytes. 0 if it cannot be flashed over the network.
    std::size_t room = 0;
    // The usual one first. None if we have seen neither its gateware's source nor an image of it.
    std::vector<hpsdr::Chip> chips{};
    bool sendsChecksum = false;
};

// As the radio says, since a wrong model= must not let another board's image through.
HpsdrBoard boardOf(const Job& job);
// The caution that a board with no known chips needs.
std::string unreadGatewareCaution(const HpsdrBoard& board);
// The board that an image's file is named after, or nothing.
std::string boardNamedBy(const std::string& path);

}  // namespace shortwave::util
