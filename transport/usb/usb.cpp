#include "transport/usb/usb.hpp"

#include <fmt/format.h>
#include <libusb.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <functional>
#include <utility>

#include "transport/base/errors.hpp"
#include "transport/base/text.hpp"
#include "transport/os/system.hpp"
#include "transport/os/threads.hpp"

namespace shortwave {
namespace {

using UsbContext = std::unique_ptr<libusb_context, void (*)(libusb_context*)>;
using UsbVisitor = std::function<void(libusb_device*, const libusb_device_descriptor&)>;

// A new context scans the bus afresh, so nothing depends on hot-plug events, which containers lack.
UsbContext openContext() {
    libusb_context* context = nullptr;
    // It starts a thread of its own.
    const SignalsBlocked blocked;
    if (libusb_init(&context) != 0) context = nullptr;
    return {context, &libusb_exit};
}

void forEachDevice(libusb_context* context, const UsbVisitor& visit) {
    libusb_device** list = nullptr;
    const auto count = context != nullptr ? libusb_get_device_list(context, &list) : 0;
    if (count < 0 || list == nullptr) return;
    const auto release = [](libusb_device** devices) { libusb_free_device_list(devices, 1); };
    const std::unique_ptr<libusb_device*, decltype(release)> owner(list, release);
    for (libusb_device* device : std::span(list, static_cast<std::size_t>(count))) {
        libusb_device_descriptor descriptor{};
        if (libusb_get_device_descriptor(device, &descriptor) == 0) visit(device, descriptor);
    }
}

std::string pathOf(libusb_device* device) {
    std::array<Byte, 8> ports{};
    const int depth = libusb_get_port_numbers(device, ports.data(), ports.size());
    std::string path = std::to_string(libusb_get_bus_number(device));
    for (int i = 0; i < depth; ++i) path += fmt::format("{}{}", i == 0 ? '-' : '.', ports.at(i));
    return path;
}

// Linux has the strings on file, where reading them needs no permission and sends nothing to the device.
std::string stringOf(libusb_device* device, const char* attribute, Byte index) {
    if (index == 0) return "";
    std::ifstream file(fmt::format("/sys/bus/usb/devices/{}/{}", pathOf(device), attribute));
    if (std::string text; std::getline(file, text)) return cleanText(text);

    libusb_device_handle* handle = nullptr;
    if (libusb_open(device, &handle) != 0) return "";
    std::array<Byte, 128> text{};
    libusb_get_string_descriptor_ascii(handle, index, text.data(), text.size());
    libusb_close(handle);
    return cleanText(asText(text));
}

[[noreturn]] void failToOpen(const std::string& path, int error) {
    // Windows gives the last two for a device without a driver that libusb can use.
    if (error == LIBUSB_ERROR_ACCESS || error == LIBUSB_ERROR_NOT_SUPPORTED || error == LIBUSB_ERROR_NOT_FOUND)
        throw Refused(fmt::format("access denied to the USB device at {}; {}", path, usbAccessAdvice()));
    if (error == LIBUSB_ERROR_BUSY)
        throw Refused(fmt::format("the USB device at {} is in use by another program", path));
    throw Unreachable(fmt::format("cannot open the USB device at {}: {}", path, libusb_strerror(error)));
}

}  // namespace

std::vector<UsbListing> listUsb(std::initializer_list<UsbId> ids) {
    std::vector<UsbListing> listings;
    forEachDevice(openContext().get(), [&](libusb_device* device, const libusb_device_descriptor& descriptor) {
        const UsbId id{descriptor.idVendor, descriptor.idProduct};
        if (std::find(ids.begin(), ids.end(), id) == ids.end()) return;
        listings.push_back({id, pathOf(device), stringOf(device, "product", descriptor.iProduct),
                            stringOf(device, "serial", descriptor.iSerialNumber)});
    });
    return listings;
}

UsbDevice::UsbDevice(const UsbListing& listing)
    : listing_(listing), context_(openContext()), handle_(nullptr, &libusb_close) {
    int result = LIBUSB_ERROR_NO_DEVICE;
    forEachDevice(context_.get(), [&](libusb_device* device, const libusb_device_descriptor& descriptor) {
        if (pathOf(device) != listing.path || UsbId{descriptor.idVendor, descriptor.idProduct} != listing.id) return;
        libusb_device_handle* handle = nullptr;
        result = libusb_open(device, &handle);
        handle_.reset(handle);
    });
    if (result != 0) failToOpen(listing.path, result);
    if (const libusb_pollfd** const descriptors = libusb_get_pollfds(context_.get())) {
        for (const libusb_pollfd** entry = descriptors; *entry != nullptr; ++entry) kept_.emplace_back((*entry)->fd);
        libusb_free_pollfds(descriptors);
    }
    detachedDriver_ = libusb_kernel_driver_active(handle(), 0) == 1 && libusb_detach_kernel_driver(handle(), 0) == 0;
    result = libusb_claim_interface(handle(), 0);
    if (result == 0) return;
    if (detachedDriver_) libusb_attach_kernel_driver(handle(), 0);
    failToOpen(listing.path, result);
}

UsbDevice::~UsbDevice() {
    libusb_release_interface(handle(), 0);
    if (detachedDriver_) libusb_attach_kernel_driver(handle(), 0);
}

int UsbDevice::control(Byte type, const UsbRequest& request, ByteSpan data) {
    constexpr unsigned timeoutMs = 2000;
    const int result = libusb_control_transfer(
        handle(), type, request.request, static_cast<std::uint16_t>(request.value),
        static_cast<std::uint16_t>(request.index), data.data(), static_cast<std::uint16_t>(data.size()), timeoutMs);
    if (result == LIBUSB_ERROR_NO_DEVICE) throw Unreachable("it has been unplugged");
    return result;
}

bool UsbDevice::write(const UsbRequest& request, ByteView data) {
    Bytes copy(data.begin(), data.end());
    return control(0x40, request, copy) == std::ssize(data);
}

std::optional<Bytes> UsbDevice::read(const UsbRequest& request, std::size_t size) {
    Bytes data(size);
    if (control(0xC0, request, data) != std::ssize(data)) return std::nullopt;
    return data;
}

bool UsbDevice::writeBulk(Byte endpoint, ByteView data, std::chrono::milliseconds timeout) {
    Bytes copy(data.begin(), data.end());
    int sent = 0;
    return libusb_bulk_transfer(handle(), endpoint, copy.data(), static_cast<int>(copy.size()), &sent,
                                static_cast<unsigned>(timeout.count())) == 0;
}

std::size_t UsbDevice::packetSize(Byte endpoint) const {
    return static_cast<std::size_t>(std::max(libusb_get_max_packet_size(libusb_get_device(handle()), endpoint), 0));
}

void UsbDevice::collect(std::chrono::microseconds wait) {
    // libusb takes at most 26 from the kernel in one call.
    constexpr std::size_t maybeMore = 25;
    do {
        finished_ = 0;
        timeval timeout{0, static_cast<decltype(timeval::tv_usec)>(std::exchange(wait, {}).count())};
        libusb_handle_events_timeout_completed(context_.get(), &timeout, nullptr);
    } while (finished_ >= maybeMore);
}

}  // namespace shortwave
