#include "tools/sim/radio.hpp"

#include <algorithm>

namespace shortwave::sim {

std::vector<Arrival> Radio::collect(std::initializer_list<Port*> ports) {
    std::vector<Arrival> arrivals;
    // Until a whole round finds nothing, or a packet could overtake an older one on a port already read.
    for (std::size_t before = 1; before != arrivals.size() && arrivals.size() < 100000;) {
        before = arrivals.size();
        for (Port* port : ports) {
            if (port != nullptr) port->collect(arrivals);
        }
    }
    std::stable_sort(arrivals.begin(), arrivals.end(),
                     [](const Arrival& a, const Arrival& b) { return a.time < b.time; });
    const auto lost = std::min<std::size_t>(world_.commandsToLose, arrivals.size());
    world_.commandsToLose -= static_cast<unsigned>(lost);
    arrivals.erase(arrivals.begin(),
                   world_.cableIn ? arrivals.begin() + static_cast<std::ptrdiff_t>(lost) : arrivals.end());
    return arrivals;
}

void Radio::send(Port& port, Endpoint destination, ByteView bytes) const {
    if (world_.cableIn) port.send(destination, bytes);
}

void Radio::answer(Port& port, Endpoint destination, ByteView bytes) {
    if (world_.answersToLose == 0) return send(port, destination, bytes);
    --world_.answersToLose;
}

bool Radio::losesUnkey(bool wouldUnkey) {
    if (!wouldUnkey || !world_.transmitter.keyed() || world_.unkeysToLose == 0) return false;
    --world_.unkeysToLose;
    return true;
}

}  // namespace shortwave::sim
