#pragma once

#include <deque>
#include <functional>
#include <random>

#include "tools/sim/config.hpp"

namespace shortwave::sim {

// Something that happens to the next packet of a stream.
struct Fault {
    enum class Kind {
        // `amount` packets are lost. On USB, that many bytes.
        Drop,
        Repeat,
        // It arrives `amount` places late.
        Delay,
        // A copy with a number `amount` higher comes first.
        Stray,
        // The numbers go on from `amount`, and the samples as if nothing had happened.
        Renumber,
        // Copies that are too short, too long and garbled come first.
        Mangle,
    };
    // A fault of the server is a Saturn's: it reads nothing from its FIFO for `amount` milliseconds.
    enum class Stream { Samples, Wideband, Server };

    Kind kind;
    std::uint64_t amount = 1;
    // For radios whose receivers have streams of their own. Without one, all of them.
    std::optional<unsigned> receiver{};
    Stream stream = Stream::Samples;
};

// One stream of numbered packets: when each is due, and what befalls it.
class Feed {
public:
    // Writes a packet's number into it.
    using Stamp = std::function<void(ByteSpan packet, std::uint64_t number)>;
    using Send = std::function<void(ByteView packet)>;

    // `checkedByte` is one that no valid packet may have garbled.
    Feed(const Config& config, Stamp stamp, std::size_t checkedByte)
        : config_(&config), stamp_(std::move(stamp)), checkedByte_(checkedByte) {}

    // Counts from 0 again.
    void restart(Clock::time_point now, double packetsPerSecond);
    // Counts on.
    void resume(Clock::time_point now, double packetsPerSecond);
    [[nodiscard]] bool due(Clock::time_point now) const { return nextDue() <= now; }
    [[nodiscard]] Clock::time_point nextDue() const {
        return origin_ + fromSeconds(static_cast<double>(count_ - originCount_ + 1) * period_);
    }
    // Since restart().
    [[nodiscard]] std::uint64_t count() const { return count_; }

    void emit(ByteSpan packet, const Send& send);
    // For a stream that no fault touches.
    void emitUnharmed(ByteSpan packet, const Send& send) {
        stamp_(packet, count_++);
        send(packet);
    }
    void inject(const Fault& fault) { faults_.push_back(fault); }
    [[nodiscard]] bool faultsPending() const { return !faults_.empty() || !delayed_.empty(); }

private:
    // False if the packet itself must not be sent now.
    bool befall(ByteSpan packet, const Send& send);

    const Config* config_;
    Stamp stamp_;
    std::size_t checkedByte_;
    Clock::time_point origin_;
    double period_ = 1;
    std::uint64_t originCount_ = 0;
    std::uint64_t count_ = 0;
    std::uint64_t number_ = 0;
    std::deque<Fault> faults_;
    Bytes delayed_;
    std::uint64_t placesToGo_ = 0;
    std::minstd_rand random_{1};
};

}  // namespace shortwave::sim
