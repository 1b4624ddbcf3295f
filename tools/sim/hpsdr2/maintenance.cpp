#include "tools/sim/hpsdr2/maintenance.hpp"

#include <algorithm>
#include <numeric>

namespace shortwave::sim::hpsdr2 {

bool Maintenance::intercepts(const Arrival& arrival, bool running) {
    const Bytes& bytes = arrival.bytes;
    const bool commandPort = arrival.port == (world_.config.port != 0 ? world_.config.port : 1024);
    if (!commandPort || bytes.size() < 60 || startsWith(bytes, {0xEF, 0xFE}) || bytes[4] == 0 || bytes[4] == 2)
        return false;
    if (running) world_.complain("a maintenance packet came while it was running");
    if (running || product_.isSaturn() || product_.id == 2) return true;
    Bytes& flash = world_.flash.content;
    Bytes reply(60);
    reply[4] = bytes[4] == 4 ? 3 : 4;
    std::copy_n(world_.mac().bytes.begin(), 6, &reply[5]);
    reply[11] = 19;
    reply[12] = product_.id;
    if (bytes[4] == 3 && arrival.broadcast && MacAddress::at(bytes, 5) == world_.mac()) {
        world_.record["stored.address"] = static_cast<double>(readBig(bytes, 11, 4));
        ++world_.record["permanent_writes"];
        if (readBig(bytes, 11, 4) != 0) world_.config.address = {static_cast<std::uint32_t>(readBig(bytes, 11, 4))};
        world_.wantsReboot = true;
    } else if (bytes[4] == 4 && !arrival.broadcast) {
        flash.clear();
        ++world_.record["erases"];
        answer_(arrival.source, reply);
        answer_(arrival.source, reply);
    } else if (bytes[4] == 5 && !arrival.broadcast && bytes.size() == 265) {
        // It echoes a block's number, but stores blocks as they come.
        if (world_.record["erases"] == 0) world_.complain("its flash was programmed without being erased");
        ++world_.record["permanent_writes"];
        const auto right = world_.flash.store(flash.size() / 256, ByteView(bytes).subspan(9));
        std::copy_n(bytes.begin(), 4, reply.begin());
        writeBig(reply, 13, 2, std::accumulate(flash.begin(), flash.end(), right == true ? 0U : 1U));
        if (right) answer_(arrival.source, reply);
    }
    return true;
}

void Maintenance::step(Clock::time_point /*now*/) {}

}  // namespace shortwave::sim::hpsdr2
