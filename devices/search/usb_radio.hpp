#pragma once

#include "devices/search/found.hpp"
#include "transport/base/errors.hpp"
#include "transport/usb/usb.hpp"

namespace shortwave {

inline Found foundOnUsb(const std::string& protocol, const std::string& product, const UsbListing& listing) {
    return {.protocol = protocol,
            .product = product,
            .serial = listing.serial.empty() ? listing.path : listing.serial,
            .usbPath = listing.path};
}

// Finds a radio among those now plugged in: in any port if it has a serial number. Throws Unreachable.
inline UsbListing relocate(Found& radio, const std::vector<UsbListing>& pluggedIn) {
    for (const UsbListing& listing : pluggedIn) {
        if (foundOnUsb("", "", listing).serial != radio.serial) continue;
        radio.usbPath = listing.path;
        return listing;
    }
    throw Unreachable(radio.label() + " is not plugged in");
}

}  // namespace shortwave
