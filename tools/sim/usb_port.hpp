#pragma once

#include <functional>
#include <memory>

#include "tools/sim/radio.hpp"

namespace shortwave::sim {

struct UsbIdentity {
    std::uint16_t vendor;
    std::uint16_t product;
    std::string productName;
    std::string serial;
    bool highSpeed;
    std::vector<Byte> endpoints;
};

struct SetupPacket {
    Byte type;
    Byte request;
    unsigned value;
    unsigned index;
};

// The device's end of each kind of transfer.
class UsbFunction {
public:
    virtual ~UsbFunction() = default;
    // `data` has the host's bytes, or room for ours. False stalls it.
    virtual bool control(const SetupPacket& setup, ByteSpan data) = 0;
    virtual void take(ByteView bytes, Clock::time_point arrival) = 0;
    // Adds to a transfer that already has `filled` bytes. True when it is complete.
    virtual bool give(Byte endpoint, ByteSpan transfer, std::size_t& filled) = 0;
};

// A device that the real libusb can use, through umockdev. It is plugged in for as long as this lives. A program
// sees it if it has umockdev's library preloaded, and this process's UMOCKDEV_DIR.
class UsbPort : Pinned {
public:
    UsbPort(World& world, const UsbIdentity& identity);
    ~UsbPort();

    // Answers the transfers that are waiting.
    void serve(UsbFunction& function);
    void describe(Facts& facts) const;

    struct Node;

private:
    World& world_;
    UsbIdentity identity_;
    std::shared_ptr<Node> node_;
};

}  // namespace shortwave::sim
