#pragma once

#include <optional>
#include <string>

#include "transport/base/endpoint.hpp"
#include "transport/base/time.hpp"

namespace shortwave {

enum class Occasion { Start, Recovery };

// Which radio it is, wherever it is now. Twins share this, and only their addresses tell them apart.
struct RadioId {
    std::string protocol;
    std::string serial;

    bool operator==(const RadioId&) const = default;
};

// A radio as a search sees it.
struct Found {
    // How it can be asked whether it is there.
    enum class Reach { Directly, ByBroadcast, NotAtAll };

    std::string protocol{};
    std::string product{};
    std::string serial{};
    // A network radio has the first two, a USB radio the third.
    Endpoint endpoint{};
    std::uint16_t defaultPort = 0;
    std::string usbPath{};
    // The network card to talk through, if the system's routes would not reach it.
    std::string card{};
    Duration roundTrip{};
    // Another radio has the same serial, so its name includes its address.
    bool hasTwin = false;
    // Its maker gives every one this serial, and no broadcast has shown yet whether there are more.
    bool mayHaveTwin = false;

    Reach reach = Reach::Directly;
    bool busy = false;
    // Whether a search's probes harm its stream.
    bool fragile = false;
    // The discovery reply, for the protocol to read again.
    Bytes reply{};

    [[nodiscard]] bool onUsb() const { return !usbPath.empty(); }
    [[nodiscard]] std::string serialWithAddress() const { return serial + "@" + endpoint.address.text(); }
    [[nodiscard]] std::string shownSerial() const { return hasTwin ? serialWithAddress() : serial; }
    [[nodiscard]] std::string label() const { return product + " " + shownSerial(); }
    // Whether a user who gives this serial means it. A MAC address matches however it is spelt.
    [[nodiscard]] bool answersTo(std::string_view typed) const;
    // One radio may answer at several of this computer's own addresses, and a true serial number is unique.
    [[nodiscard]] bool isSameRadioAs(const Found& other) const;
    // Both addresses and the cure, if it is on our cable but on none of our subnets.
    [[nodiscard]] std::optional<std::string> subnetProblem() const;
    [[nodiscard]] std::string addr() const {
        return endpoint.port == defaultPort ? endpoint.address.text() : endpoint.text();
    }
    [[nodiscard]] RadioId id() const { return {protocol, serial}; }
    // Where it is now. No two radios share that, whatever they are called.
    [[nodiscard]] std::string place() const {
        return onUsb() ? "usb:" + usbPath : endpoint.text() + (card.empty() ? "" : "%" + card);
    }
};

}  // namespace shortwave
