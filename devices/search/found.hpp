#pragma once

#include <optional>
#include <string>

#include "transport/base/endpoint.hpp"

namespace shortwave {

enum class Occasion { Start, Recovery };

// Which radio it is, wherever it is now.
struct RadioId {
    std::string protocol;
    std::string serial;

    // Whether a user who gives this serial means it. A MAC address matches however it is spelt.
    [[nodiscard]] bool answersTo(const std::string& typed) const {
        const auto mac = MacAddress::parse(typed);
        return typed == serial || (mac && mac == MacAddress::parse(serial));
    }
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

    Reach reach = Reach::Directly;
    bool busy = false;
    // Whether a search's probes harm its stream.
    bool fragile = false;
    // The discovery reply, for the protocol to read again.
    Bytes reply{};

    [[nodiscard]] bool onUsb() const { return !usbPath.empty(); }
    [[nodiscard]] std::string label() const { return product + " " + serial; }
    [[nodiscard]] std::string addr() const {
        return endpoint.port == defaultPort ? endpoint.address.text() : endpoint.text();
    }
    [[nodiscard]] RadioId id() const { return {protocol, serial}; }
    // Where it is now. No two radios share that, whatever they are called.
    [[nodiscard]] std::string place() const { return onUsb() ? "usb:" + usbPath : endpoint.text(); }
};

}  // namespace shortwave
