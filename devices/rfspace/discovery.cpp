#include "devices/rfspace/discovery.hpp"

#include "devices/model_table.hpp"
#include "devices/rfspace/connection.hpp"
#include "devices/rfspace/identify.hpp"
#include "devices/rfspace/session.hpp"
#include "devices/rfspace/usb_link.hpp"
#include "devices/search/usb_radio.hpp"

namespace shortwave::rfspace {
namespace {

constexpr const char* protocolName = "rfspace";

std::string productNamed(const std::string& name) {
    return name.empty() ? "RFspace radio" : name;
}

std::optional<Found> recognise(const Datagram& reply, std::uint16_t /*port*/) {
    const auto radio = decodeAnnouncement(reply.bytes);
    if (!radio || radio->endpoint.port == 0) return std::nullopt;
    return Found{.product = productNamed(radio->name),
                 .serial = radio->serial,
                 .endpoint = {radio->endpoint.address != Address{} ? radio->endpoint.address : reply.source.address,
                              radio->endpoint.port},
                 .reach = Found::Reach::ByBroadcast,
                 .busy = radio->taken,
                 .reply = {reply.bytes.begin(), reply.bytes.end()}};
}

std::optional<Found> askByConnecting(EventLoop& loop, Endpoint endpoint) {
    if (auto radio = heldAt(endpoint)) return radio;
    try {
        Connection connection = connectTo(loop, endpoint);
        const Found radio{.protocol = protocolName,
                          .product = productNamed(askText(*connection.conversation, Item::Name).substr(0, 16)),
                          .serial = askText(*connection.conversation, Item::SerialNumber).substr(0, 16),
                          .endpoint = endpoint,
                          .defaultPort = controlPort,
                          .roundTrip = connection.roundTrip,
                          .reach = Found::Reach::NotAtAll};
        hold(radio, std::move(connection));
        return radio;
    } catch (const Unreachable& failure) {
        log::debug("searching: {}", failure.what());
        return std::nullopt;
    }
}

std::vector<Found> listOnUsb() {
    std::vector<Found> radios;
    for (const UsbListing& listing : listUsbRadios())
        radios.push_back(foundOnUsb(protocolName, listing.product, listing));
    return radios;
}

}  // namespace

Protocol protocol() {
    return {.name = protocolName,
            .models = namesOf(models()),
            .defaultPort = controlPort,
            .probe = encodeProbe(),
            .probePort = discoveryPort,
            .replyPort = discoveryReplyPort,
            .recognise = recognise,
            .askByConnecting = askByConnecting,
            .listUsb = listOnUsb,
            .open = openSession};
}

}  // namespace shortwave::rfspace
