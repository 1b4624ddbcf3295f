#pragma once

#include <functional>

#include "transport/usb/usb.hpp"

struct libusb_transfer;

namespace shortwave {

// A ring of asynchronous bulk transfers on one endpoint. Destroying it cancels them and waits until they are back.
class UsbPipe : Pinned {
public:
    [[nodiscard]] bool failed() const { return failed_; }
    [[nodiscard]] bool idle() const;

protected:
    struct Transfer {
        UsbDevice* device;
        std::unique_ptr<libusb_transfer, void (*)(libusb_transfer*)> usb;
        Bytes bytes;
        bool inFlight = false;
    };

    UsbPipe(UsbDevice& device, Byte endpoint, std::size_t transfers, std::size_t transferBytes);
    ~UsbPipe();
    void submit(Transfer& transfer, std::size_t size);
    void noteResult(const Transfer& transfer);

    std::vector<Transfer> transfers_;
    std::size_t next_ = 0;

private:
    UsbDevice& device_;
    Byte endpoint_;
    bool failed_ = false;
};

class UsbReader : public UsbPipe {
public:
    // `transferBytes` must be a multiple of the endpoint's packet size.
    UsbReader(UsbDevice& device, Byte endpoint, std::size_t transfers, std::size_t transferBytes);

    // Hands over the transfers that the device has collected. False if hardly any was left waiting, so that the device
    // may have had to drop some of what follows.
    bool drain(const std::function<void(ByteView)>& handler);

private:
    std::size_t lastFinished_ = 0;
};

class UsbWriter : public UsbPipe {
public:
    UsbWriter(UsbDevice& device, Byte endpoint, std::size_t transfers, std::size_t transferBytes);

    // Kept until flush(). A device that takes nothing fails the pipe before this can grow without bound.
    void write(ByteView bytes);
    void flush();
    [[nodiscard]] bool done() const { return waiting_.empty() && idle(); }
    [[nodiscard]] bool stuck() const { return waiting_.size() >= mostWaiting; }

private:
    static constexpr std::size_t mostWaiting = std::size_t{1024} * 1024;
    Bytes waiting_;
};

}  // namespace shortwave
