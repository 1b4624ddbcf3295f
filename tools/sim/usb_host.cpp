#include "tools/sim/usb_host.hpp"

#include <cstdlib>
#include <fstream>
#include <system_error>

#include "tools/sim/bitstream.hpp"

namespace shortwave::sim {

DummyFirmware::DummyFirmware() {
    std::string name = std::filesystem::temp_directory_path() / "shortwave-sim.XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::system_error(errno, std::generic_category(), "cannot make " + name);
    folder_ = name;
    std::filesystem::create_directory(folder_ / "shortwave");
    std::ofstream(folder_ / "shortwave/ozyfw-sdr1k.hex") << ":0300000002000BF0\n:02000B0080FE75\n:00000001FF\n";
    std::ofstream(folder_ / "shortwave/Ozy_Janus.rbf") << dummyCycloneIIImage(300);
}

DummyFirmware::~DummyFirmware() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

std::shared_ptr<const DummyFirmware> prepareUsbHost() {
    auto firmware = std::make_shared<const DummyFirmware>();
    const auto prepend = [](const char* name, const std::string& value, const char* fallback) {
        const char* const before = std::getenv(name);
        setenv(name, (value + ":" + (before != nullptr ? before : fallback)).c_str(), 1);
    };
    prepend("LD_PRELOAD", "libumockdev-preload.so.0", "");
    prepend("XDG_DATA_DIRS", firmware->dataHome(), "/usr/local/share:/usr/share");
    return firmware;
}

}  // namespace shortwave::sim
