#pragma once

#include <array>
#include <optional>
#include <utility>

#include "devices/sample_sink.hpp"

namespace shortwave::hpsdr2 {

// A radio obeys every host that sends to it, and no field says who did. These are the signs of another one, whose
// packets would move the relays under our RF. Time is counted in the radio's microphone packets.
class RivalWatch {
public:
    explicit RivalWatch(bool isFpga) : isFpga_(isFpga) {}

    // `running` is whether the radio ran again after we had stopped it.
    void restart(bool running);
    void noteMicrophone(std::int64_t index, bool keyed);
    void noteStatus() {
        ++quickStatuses_;
        sinceStatus_ = 0;
    }
    void notePlan(ChannelSet enabled) {
        if (std::exchange(enabled_, enabled) != enabled) plannedAt_.reset();
    }
    // The sockets have been emptied. Until then the count may be far behind the radio's.
    void noteCaughtUp() { plannedAt_ = plannedAt_.value_or(microphone_); }
    // A receiver that we have not enabled for a while is someone else's.
    void noteSamples(std::size_t ddc) {
        if (!enabled_[ddc] && plannedAt_ && microphone_ - *plannedAt_ > packetsPerSecond) lastSign_ = microphone_;
    }

    [[nodiscard]] bool shows() const { return confirmed_ || microphone_ - lastSign_ < packetsPerSecond; }
    // Only stopping the radio can show that such a rival has gone.
    [[nodiscard]] bool confirmed() const { return confirmed_; }

private:
    static constexpr std::int64_t packetsPerSecond = 750;
    static constexpr std::int64_t longAgo = -1'000'000;

    bool isFpga_;
    bool confirmed_ = false;
    std::int64_t microphone_ = 0;
    std::int64_t lastSign_ = longAgo;
    ChannelSet enabled_;
    std::optional<std::int64_t> plannedAt_;
    std::array<std::int64_t, 3> lastGaps_{longAgo, longAgo, longAgo};
    // While keyed.
    unsigned quickStatuses_ = 0;
    unsigned sinceStatus_ = 0;
};

}  // namespace shortwave::hpsdr2
