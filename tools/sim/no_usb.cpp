// Where there is no umockdev, which is Linux's alone, there are no USB models.

#include "tools/sim/families.hpp"
#include "tools/sim/usb_host.hpp"

namespace shortwave::sim {

void addOzyModels(std::vector<ModelEntry>& /*models*/) {}
void addFifoModels(std::vector<ModelEntry>& /*models*/) {}

std::shared_ptr<const DummyFirmware> prepareUsbHost() {
    return nullptr;
}

}  // namespace shortwave::sim
