#include "tools/sim/hpsdr1/maintenance.hpp"

namespace shortwave::sim::hpsdr1 {

bool Maintenance::intercepts(const Arrival& arrival, bool running) {
    const Bytes& bytes = arrival.bytes;
    const bool mainPort = arrival.port == (world_.config.port != 0 ? world_.config.port : 1024);
    if (!mainPort || bytes.size() < 4 || !startsWith(bytes, {0xEF, 0xFE, 0x03})) return false;
    if (running) world_.complain("a maintenance packet came while it was running");
    if (product_.kind >= Kind::Berry || running) return true;
    if (arrival.broadcast && product_.kind != Kind::Lite2) {
        if (bytes.size() < 13 || MacAddress::at(bytes, 3) != world_.mac()) return true;
        world_.record["stored.address"] = static_cast<double>(readBig(bytes, 9, 4));
        ++world_.record["permanent_writes"];
        if (readBig(bytes, 9, 4) != 0) world_.config.address = {static_cast<std::uint32_t>(readBig(bytes, 9, 4))};
        world_.wantsReboot = true;
    } else if (product_.version == 15) {
        return true;
    } else if (bytes[3] == 2) {
        if (arrival.broadcast) world_.complain("a broadcast erased its flash");
        world_.flash.content.clear();
        ++world_.record["erases"];
        answer_(arrival.source, 3);
    } else if (bytes[3] == 1 && bytes.size() == 264) {
        // Blocks have no numbers, so one that is sent again is stored again.
        if (world_.record["erases"] == 0) world_.complain("its flash was programmed without being erased");
        ++world_.record["permanent_writes"];
        const auto right = world_.flash.store(world_.flash.content.size() / 256, ByteView(bytes).subspan(8));
        if (right) answer_(arrival.source, *right ? 4 : 3);
    }
    return true;
}

void Maintenance::step(Clock::time_point /*now*/) {}

}  // namespace shortwave::sim::hpsdr1
