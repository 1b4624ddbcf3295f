#include "devices/rfspace/usb_link.hpp"

#include "devices/search/usb_radio.hpp"

namespace shortwave::rfspace {

std::vector<UsbListing> listUsbRadios() {
    constexpr UsbId sdr14{0x0403, 0xF728};
    constexpr UsbId anyFtdiCable{0x0403, 0x6001};
    auto listings = listUsb({sdr14, anyFtdiCable});
    std::erase_if(listings,
                  [&](const UsbListing& listing) { return listing.id == anyFtdiCable && listing.product != "SDR-IQ"; });
    for (UsbListing& listing : listings) {
        if (listing.id == sdr14) listing.product = "SDR-14";
    }
    return listings;
}

void UsbLink::open(Session::Occasion /*occasion*/) {
    close();
    auto fifo = std::make_unique<Ft245>(context_.loop, relocate(context_.found, listUsbRadios()));
    fifo_ = fifo.get();
    conversation_ = std::make_unique<Conversation>(context_.loop, std::move(fifo));
    silence();
    for (int attempt = 0; attempt < 4; ++attempt) {
        if (conversation_->greet(500ms)) return;
    }
    throw Unreachable("it does not answer; switch it off and on");
}

// A purge does not stop the radio, and its stream may be in the middle of a block.
void UsbLink::silence() {
    conversation().tell(Type::Set, {0x18, 0x00, 0x81, 0x01, 0x00, 0x00});
    conversation().drain();
    fifo_->purge();
    conversation().setStreaming(false);
}

void UsbLink::close() {
    running_ = false;
    fifo_ = nullptr;
    conversation_.reset();
}

void UsbLink::expect(const Plan& plan, double rate) {
    constexpr std::int64_t fifoPairs = 131072;
    fifoTime_ = plan.capture == Capture::Continuous
                    ? std::optional(std::min<Duration>(durationOf(fifoPairs, rate), 1500ms))
                    : std::nullopt;

    nextBlock_ = 0;
    reader_.restart(plan, rate, blockBytes, plan.captureBlocks);
    conversation().setStreaming(true);
    running_ = true;
}

void UsbLink::stop(const Bytes& /*stopParameters*/) {
    running_ = false;
    silence();
}

void UsbLink::acceptBlock(ByteView samples) {
    if (!running_) return;
    // Nothing marks an overflow of the radio's buffer, or its watchdog, so a backlog that long counts as one.
    if (fifoTime_ && reader_.lag() > *fifoTime_) {
        running_ = false;
        return context_.requestRestart();
    }
    reader_.accept(nextBlock_++, false, samples);
    reader_.finishBatch();
}

void UsbLink::keepAlive() {
    if (!isOpen()) throw Unreachable("it has been unplugged");
    if (conversation().lostFraming()) {
        ++context_.readings.badPackets;
        return context_.requestRestart();
    }
    if (!running_ || Clock::now() < nextKeepAlive_) return;
    nextKeepAlive_ = Clock::now() + 450ms;
    // Any message feeds the watchdog. Between captures only a reply shows that the radio is there.
    if (fifoTime_) return conversation().tell(Type::Ack, {0});
    conversation().keepAlive();
}

}  // namespace shortwave::rfspace
