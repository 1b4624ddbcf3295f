#include "transport/usb/ft245.hpp"

#include <algorithm>

#include "transport/base/errors.hpp"

namespace shortwave {
namespace {

constexpr Byte fifoIn = 0x81;
constexpr Byte fifoOut = 0x02;
constexpr UsbRequest resetPort{0x00, 0};
constexpr UsbRequest purgeOneWay{0x00, 1};
constexpr UsbRequest purgeOtherWay{0x00, 2};
// At 1 ms blocks get skipped, and the default of 16 slows every reply.
constexpr UsbRequest shortLatency{0x09, 2};
constexpr std::size_t modemStatusBytes = 2;

}  // namespace

Ft245::Ft245(EventLoop& loop, const UsbListing& listing)
    : device_(listing),
      packetBytes_(device_.packetSize(fifoIn)),
      writer_(device_, fifoOut, 4, 4096),
      timer_(loop, [this] { poll(); }) {
    if (packetBytes_ <= modemStatusBytes || !device_.write(resetPort) || !device_.write(shortLatency)) {
        throw Unreachable("the USB device at " + listing.path + " does not answer as an FTDI FIFO; plug it in again");
    }
}

void Ft245::send(ByteView bytes) {
    writer_.write(bytes);
    writer_.flush();
}

void Ft245::setListening(Listening listening) {
    // Not at once, since one request is usually followed by another.
    restAt_ = listening == Listening::No ? Clock::now() + 50ms : Clock::time_point::max();
    if (listening == Listening::No) return;
    constexpr std::size_t packetsPerTransfer = 256;
    if (!reader_) reader_.emplace(device_, fifoIn, 8, packetsPerTransfer * packetBytes_);
    stripped_.reserve(packetsPerTransfer * packetBytes_);
    timer_.every(listening == Listening::ForReply ? 500us : 4ms);
}

void Ft245::purge() {
    device_.write(purgeOneWay);
    device_.write(purgeOtherWay);
}

void Ft245::poll() {
    device_.collect();
    if (reader_) reader_->drain([this](ByteView transfer) { strip(transfer); });
    writer_.flush();
    broken_ = broken_ || writer_.failed() || writer_.stuck() || (reader_ && reader_->failed());
    if (Clock::now() < restAt_ || !(writer_.done() || broken_)) return;
    // A waiting transfer comes back empty every 2 ms, which an idle radio should not cost.
    timer_.cancel();
    reader_.reset();
}

// Every packet begins with the status bytes, and not only every transfer.
void Ft245::strip(ByteView transfer) {
    stripped_.clear();
    for (std::size_t start = 0; start + modemStatusBytes < transfer.size(); start += packetBytes_) {
        const ByteView packet = transfer.subspan(start, std::min(packetBytes_, transfer.size() - start));
        stripped_.insert(stripped_.end(), packet.begin() + modemStatusBytes, packet.end());
    }
    if (handler_) handler_(stripped_);
}

}  // namespace shortwave
