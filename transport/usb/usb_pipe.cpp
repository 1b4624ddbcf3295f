#include "transport/usb/usb_pipe.hpp"

#include <libusb.h>

#include <algorithm>
#include <new>
#include <utility>

#include "transport/base/time.hpp"

namespace shortwave {

UsbPipe::UsbPipe(UsbDevice& device, Byte endpoint, std::size_t transfers, std::size_t transferBytes)
    : device_(device), endpoint_(endpoint) {
    transfers_.reserve(transfers);
    while (transfers_.size() < transfers) {
        transfers_.push_back({&device, {libusb_alloc_transfer(0), &libusb_free_transfer}, Bytes(transferBytes)});
        if (!transfers_.back().usb) throw std::bad_alloc();
    }
}

UsbPipe::~UsbPipe() {
    for (const Transfer& transfer : transfers_) {
        if (transfer.inFlight) libusb_cancel_transfer(transfer.usb.get());
    }
    // The kernel writes into a transfer's buffer until it has come back.
    while (!idle()) device_.collect(10ms);
}

bool UsbPipe::idle() const {
    return std::none_of(transfers_.begin(), transfers_.end(),
                        [](const Transfer& transfer) { return transfer.inFlight; });
}

void UsbPipe::submit(Transfer& transfer, std::size_t size) {
    const auto landed = [](libusb_transfer* usb) {
        Transfer& finished = *static_cast<Transfer*>(usb->user_data);
        finished.inFlight = false;
        finished.device->noteFinished();
    };
    libusb_fill_bulk_transfer(transfer.usb.get(), device_.handle(), endpoint_, transfer.bytes.data(),
                              static_cast<int>(size), landed, &transfer, 0);
    transfer.inFlight = !failed_ && libusb_submit_transfer(transfer.usb.get()) == 0;
    failed_ = !transfer.inFlight;
}

void UsbPipe::noteResult(const Transfer& transfer) {
    failed_ = failed_ || transfer.usb->status != LIBUSB_TRANSFER_COMPLETED;
}

UsbReader::UsbReader(UsbDevice& device, Byte endpoint, std::size_t transfers, std::size_t transferBytes)
    : UsbPipe(device, endpoint, transfers, transferBytes) {
    for (Transfer& transfer : transfers_) submit(transfer, transferBytes);
}

bool UsbReader::drain(const std::function<void(ByteView)>& handler) {
    const auto finished = static_cast<std::size_t>(std::ranges::count(transfers_, false, &Transfer::inFlight));
    // The last batch may have gone back into the queue too late, and the last few may finish before this one has.
    const bool keptUp = std::exchange(lastFinished_, finished) + finished < transfers_.size() * 7 / 8;
    while (!failed() && !transfers_[next_].inFlight) {
        Transfer& transfer = transfers_[next_];
        next_ = (next_ + 1) % transfers_.size();
        noteResult(transfer);
        if (!failed()) handler(ByteView(transfer.bytes).first(static_cast<std::size_t>(transfer.usb->actual_length)));
        submit(transfer, transfer.bytes.size());
    }
    return keptUp;
}

UsbWriter::UsbWriter(UsbDevice& device, Byte endpoint, std::size_t transfers, std::size_t transferBytes)
    : UsbPipe(device, endpoint, transfers, transferBytes) {
    waiting_.reserve(transfers * transferBytes);
}

void UsbWriter::write(ByteView bytes) {
    if (!failed() && !stuck()) waiting_.insert(waiting_.end(), bytes.begin(), bytes.end());
}

void UsbWriter::flush() {
    while (!waiting_.empty() && !failed() && !transfers_[next_].inFlight) {
        Transfer& transfer = transfers_[next_];
        next_ = (next_ + 1) % transfers_.size();
        noteResult(transfer);
        const auto end = waiting_.begin() + std::min(std::ssize(waiting_), std::ssize(transfer.bytes));
        std::copy(waiting_.begin(), end, transfer.bytes.begin());
        submit(transfer, static_cast<std::size_t>(end - waiting_.begin()));
        waiting_.erase(waiting_.begin(), end);
    }
}

}  // namespace shortwave
