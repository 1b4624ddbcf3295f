#include "devices/hpsdr1/discovery.hpp"

#include "devices/hpsdr1/models.hpp"
#include "devices/hpsdr1/ozy_board.hpp"
#include "devices/hpsdr1/session.hpp"
#include "devices/model_table.hpp"
#include "devices/search/usb_radio.hpp"

namespace shortwave::hpsdr1 {
namespace {

constexpr const char* protocolName = "hpsdr1";

std::optional<Found> recognise(const Datagram& reply, std::uint16_t port) {
    constexpr unsigned tangerineBoard = 7;
    constexpr MacAddress factoryMac{{0x00, 0x1C, 0xC0, 0xA2, 0x13, 0xDD}};
    const auto identity = decodeIdentity(reply.bytes);
    const bool fromItsPort = reply.source.port == port || reply.source.port == port + 1;
    if (!identity || !fromItsPort || identity->board == tangerineBoard) return std::nullopt;
    const Model model = identify(*identity);
    const bool answersUnicast = model.hasLite2Gateware() || model.family == Family::RedPitaya;
    return Found{.product = std::string(model.product),
                 .serial = identity->mac.isZero() ? "" : identity->mac.text(),
                 .endpoint = reply.source.withPort(port),
                 .mayHaveTwin = identity->mac == factoryMac || model.family == Family::Radioberry,
                 .reach = answersUnicast ? Found::Reach::Directly : Found::Reach::ByBroadcast,
                 .busy = identity->busy,
                 // Any packet takes a Radioberry's stream to its sender.
                 .fragile = model.family == Family::Radioberry,
                 .reply = {reply.bytes.begin(), reply.bytes.end()}};
}

std::vector<Found> listOzys() {
    std::vector<Found> radios;
    for (const UsbListing& listing : OzyBoard::list()) radios.push_back(foundOnUsb(protocolName, "Ozy", listing));
    return radios;
}

}  // namespace

Protocol protocol() {
    return {.name = protocolName,
            .models = namesOf(models()),
            .defaultPort = radioPort,
            .probe = encodeProbe(0xFF),
            .literalProbe = encodeProbe(0),
            .hasSidePort = true,
            .probeDisturbs = true,
            .recognise = recognise,
            .listUsb = listOzys,
            .open = openSession};
}

}  // namespace shortwave::hpsdr1
