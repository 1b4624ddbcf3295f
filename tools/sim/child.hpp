#pragma once

#include <filesystem>
#include <string>
#include <vector>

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

// Call before any thread starts, so that only the two functions below see these signals.
void blockSignals();
void awaitInterrupt();
// Passes interrupts on to it. Returns its exit status, as a shell would give it.
int runChild(const std::vector<std::string>& command);

}  // namespace shortwave::sim
