#include "devices/hpsdr2/discovery.hpp"

#include "devices/hpsdr2/models.hpp"
#include "devices/hpsdr2/session.hpp"
#include "devices/model_table.hpp"

namespace shortwave::hpsdr2 {
namespace {

std::optional<Found> recognise(const Datagram& reply, std::uint16_t port) {
    // The first status packet of a run begins like a reply, but comes from another port.
    const auto identity = reply.source.port == port ? decodeIdentity(reply.bytes) : std::nullopt;
    if (!identity) return std::nullopt;
    const Model& model = rowFor(*identity);
    return Found{.product = std::string(model.product),
                 .serial = identity->mac.isZero() ? "" : identity->mac.text(),
                 .endpoint = reply.source,
                 .busy = identity->busy,
                 .fragile = model.isFpga(),
                 .reply = {reply.bytes.begin(), reply.bytes.end()}};
}

}  // namespace

Protocol protocol() {
    return {.name = "hpsdr2",
            .models = namesOf(models()),
            .defaultPort = radioPort,
            .probe = encodeProbe(0xFF),
            .literalProbe = encodeProbe(0),
            .probeDisturbs = true,
            .recognise = recognise,
            .open = openSession};
}

}  // namespace shortwave::hpsdr2
