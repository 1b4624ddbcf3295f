#pragma once

#include <stdexcept>
#include <string>

#include "transport/base/bytes.hpp"

// Raw images (.rbf) for the Altera FPGAs of HPSDR boards.
namespace shortwave::hpsdr {

// Of a Cyclone II or V, the header tells us only the family.
enum class Chip { Other, CycloneII, Ep3c25, Ep3c40, Ep4ce15, Ep4ce22, Ep4ce115, Ep4cgx150, Cl016, Cl025, CycloneV };

struct ImageHeader {
    enum class Reading { None, ChipOnly, ChipAndLength };

    Reading reading = Reading::None;
    Chip chip = Chip::Other;
};

// Throws std::invalid_argument, with a cause such as "it is cut short", for a file that is damaged or is no image.
ImageHeader inspectImage(ByteView file);
// As in "an EP3C40".
std::string describeChip(Chip chip);

}  // namespace shortwave::hpsdr
