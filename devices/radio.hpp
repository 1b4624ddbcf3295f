#pragma once

#include "devices/readings.hpp"
#include "devices/wanted.hpp"

namespace shortwave {

class BurstQueue;
class SharedBeat;

// Buses that some radios pass through. Failures throw, with the cause.
class Buses : Pinned {
public:
    virtual ~Buses() = default;
    virtual void writeI2c(unsigned /*device*/, ByteView /*bytes*/) {}
    virtual Bytes readI2c(unsigned /*device*/, std::size_t /*count*/) { return {}; }
    // `line` is the speed and framing, as in "9600,8N1", or empty for what was last used.
    virtual void writeUart(const std::string& /*line*/, ByteView /*bytes*/) {}
    // What has arrived so far.
    virtual Bytes readUart(const std::string& /*line*/) { return {}; }
};

// An open radio of any protocol. Any thread may call anything. Destroying it unkeys and stops the radio.
class Radio : public Buses {
public:
    // What the radio is really doing, after it refused or altered the state of that revision.
    struct Correction {
        Revision revision;
        Tuning tuning;
    };

    [[nodiscard]] virtual const Description& description() const = 0;
    // The highest hardware rate that the link and the converter allow with these channels and settings.
    [[nodiscard]] virtual double topRate(const Wanted& wanted) const = 0;

    // Unkeys and stops the radio, and ends its thread.
    virtual void shutDown() = 0;

    // Returns at once.
    virtual void apply(const Wanted& wanted) = 0;
    // Waits, for a bounded time, until the radio has been brought to that revision. False if it refused, or has
    // never answered; the log says why. A radio that is merely away counts as done, as it will catch up.
    virtual bool await(Revision revision) = 0;
    virtual std::optional<Correction> takeCorrection() = 0;

    virtual Readings& readings() = 0;
    // Taking in the radio's packets, which a waiting reader may do itself.
    virtual SharedBeat& beat() = 0;
    virtual BurstQueue& transmitQueue() = 0;
    virtual BurstQueue& speakerQueue() = 0;
    // On the scale of the samples' times.
    [[nodiscard]] virtual Duration now() const = 0;
};

}  // namespace shortwave
