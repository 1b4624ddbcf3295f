#pragma once

#include "devices/rfspace/link.hpp"
#include "transport/usb/ft245.hpp"

namespace shortwave::rfspace {

// With the radio's name as their product. An FTDI serial cable is never among them.
std::vector<UsbListing> listUsbRadios();

// Control and samples through one FIFO.
class UsbLink final : public Link {
public:
    UsbLink(SessionContext& context, SampleReader& reader) : context_(context), reader_(reader) {}

    void open(Session::Occasion occasion) override;
    void close() override;
    void expect(const Plan& plan, double rate) override;
    void stop(const Bytes& stopParameters) override;
    void acceptBlock(ByteView samples) override;
    void keepAlive() override;

private:
    void silence();

    SessionContext& context_;
    SampleReader& reader_;
    // Owned by the conversation.
    Ft245* fifo_ = nullptr;
    bool running_ = false;
    std::int64_t nextBlock_ = 0;
    std::optional<Duration> fifoTime_;

    Clock::time_point nextKeepAlive_;
};

}  // namespace shortwave::rfspace
