#pragma once

#include "transport/base/byte_link.hpp"
#include "transport/base/event_loop.hpp"
#include "transport/usb/usb_pipe.hpp"

namespace shortwave {

// FTDI's byte FIFO. Its handler is also called with no bytes, whenever the chip says that it has none.
class Ft245 final : public ByteLink {
public:
    // Throws like UsbDevice.
    Ft245(EventLoop& loop, const UsbListing& listing);

    void onBytes(Handler handler) override { handler_ = std::move(handler); }
    void send(ByteView bytes) override;
    [[nodiscard]] bool isOpen() const override { return !broken_; }
    void setListening(Listening listening) override;
    // Empties the chip's buffers both ways.
    void purge();

private:
    void poll();
    void strip(ByteView transfer);

    UsbDevice device_;
    std::size_t packetBytes_;
    UsbWriter writer_;
    std::optional<UsbReader> reader_;
    Timer timer_;
    Clock::time_point restAt_;
    Handler handler_;
    Bytes stripped_;
    bool broken_ = false;
};

}  // namespace shortwave
