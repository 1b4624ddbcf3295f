#pragma once

#include <filesystem>
#include <memory>

#include "transport/base/pinned.hpp"

namespace shortwave::sim {

// A data folder with files that an emulated Ozy accepts as its program and its FPGA image.
class DummyFirmware : Pinned {
public:
    DummyFirmware();
    ~DummyFirmware();

    // For XDG_DATA_HOME.
    [[nodiscard]] const std::filesystem::path& dataHome() const { return folder_; }

private:
    std::filesystem::path folder_;
};

// While the result lives, the programs that this one starts see the emulated USB radios, and firmware for them.
std::shared_ptr<const DummyFirmware> prepareUsbHost();

}  // namespace shortwave::sim
