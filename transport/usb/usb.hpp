#pragma once

#include <chrono>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "transport/base/bytes.hpp"
#include "transport/os/process.hpp"

struct libusb_context;
struct libusb_device_handle;

namespace shortwave {

struct UsbId {
    std::uint16_t vendor = 0;
    std::uint16_t product = 0;

    bool operator==(const UsbId&) const = default;
};

struct UsbListing {
    UsbId id;
    // The bus and the ports that lead to it, as in 1-2.3.
    std::string path;
    std::string product;
    std::string serial;
};

// Claims nothing and sends no vendor request. A machine without USB has no devices.
std::vector<UsbListing> listUsb(std::initializer_list<UsbId> ids);

struct UsbRequest {
    Byte request = 0;
    unsigned value = 0;
    unsigned index = 0;
};

// An open device with its first interface claimed. A kernel driver is detached meanwhile.
class UsbDevice : Pinned {
public:
    // Throws Unreachable if it is not there, and Refused if it may not be used.
    explicit UsbDevice(const UsbListing& listing);
    ~UsbDevice();

    // Vendor requests. They throw Unreachable if the device has gone, and fail quietly if it stalls them.
    bool write(const UsbRequest& request, ByteView data = {});
    std::optional<Bytes> read(const UsbRequest& request, std::size_t size);

    // Waits until it has gone. False if it did not.
    bool writeBulk(Byte endpoint, ByteView data, std::chrono::milliseconds timeout);

    [[nodiscard]] const UsbListing& listing() const { return listing_; }
    // 0 if there is no such endpoint.
    [[nodiscard]] std::size_t packetSize(Byte endpoint) const;
    // Collects the finished transfers of all its pipes, waiting at most this long for one.
    void collect(std::chrono::microseconds wait = {});
    // Each transfer calls this as it is collected.
    void noteFinished() { ++finished_; }
    [[nodiscard]] libusb_device_handle* handle() const { return handle_.get(); }

private:
    int control(Byte type, const UsbRequest& request, ByteSpan data);

    UsbListing listing_;
    std::unique_ptr<libusb_context, void (*)(libusb_context*)> context_;
    std::unique_ptr<libusb_device_handle, void (*)(libusb_device_handle*)> handle_;
    std::list<KeptFromChildren> kept_;
    bool detachedDriver_ = false;
    std::size_t finished_ = 0;
};

}  // namespace shortwave
