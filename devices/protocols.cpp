#include "devices/hpsdr1/discovery.hpp"
#include "devices/hpsdr2/discovery.hpp"
#include "devices/rfspace/discovery.hpp"
#include "devices/search/protocol.hpp"
#include "devices/tangerine/discovery.hpp"

namespace shortwave {

std::span<const Protocol> allProtocols() {
    // Never destroyed, since devices may be closed while the process exits.
    static const auto* const protocols = new std::vector<Protocol>{
        hpsdr1::protocol(),
        hpsdr2::protocol(),
        rfspace::protocol(),
        tangerine::protocol(),
    };
    return *protocols;
}

}  // namespace shortwave
