#pragma once

#include <algorithm>
#include <deque>

#include "tools/sim/usb_port.hpp"

namespace shortwave::sim {

// What radios on USB share: the plug, and a buffer towards the host from which bytes can go missing.
class UsbRadio : public Radio, public UsbFunction {
public:
    void inject(const Fault& fault) override {
        if (fault.kind == Fault::Kind::Drop) bytesToLose_ += fault.amount;
    }
    [[nodiscard]] bool faultsPending() const override { return bytesToLose_ != 0; }

protected:
    UsbRadio(World& world, UsbIdentity identity)
        : Radio(world), identity_(std::move(identity)), port_(std::make_unique<UsbPort>(world, identity_)) {}

    void serveHost() {
        if (quirks_.unplugAfterTransfers && world_.record["transfers"] >= *quirks_.unplugAfterTransfers)
            world_.cableIn = false;
        if (!world_.cableIn || leavesBus_) port_.reset();
        if (world_.cableIn && !port_ && !std::exchange(leavesBus_, false))
            port_ = std::make_unique<UsbPort>(world_, identity_);
        if (port_) port_->serve(*this);
    }

    void describePort(Facts& facts) const {
        if (port_) port_->describe(facts);
    }

    // Bytes are lost from the middle of a piece of samples.
    void queueSamples(ByteView piece) {
        const std::size_t lost = std::min<std::size_t>(bytesToLose_, piece.size() / 2);
        bytesToLose_ -= lost;
        toHost_.insert(toHost_.end(), piece.begin(), piece.begin() + std::ssize(piece) / 2);
        toHost_.insert(toHost_.end(), piece.begin() + static_cast<std::ptrdiff_t>(piece.size() / 2 + lost),
                       piece.end());
    }

    void moveToHost(ByteSpan room) {
        std::copy_n(toHost_.begin(), room.size(), room.begin());
        toHost_.erase(toHost_.begin(), toHost_.begin() + std::ssize(room));
    }

    std::deque<Byte> toHost_;
    // It drops off the bus and returns.
    bool leavesBus_ = false;

private:
    UsbIdentity identity_;
    std::unique_ptr<UsbPort> port_;
    std::uint64_t bytesToLose_ = 0;
};

}  // namespace shortwave::sim
