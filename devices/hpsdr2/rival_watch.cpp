#include "devices/hpsdr2/rival_watch.hpp"

#include <algorithm>
#include <utility>

namespace shortwave::hpsdr2 {

void RivalWatch::restart(bool running) {
    *this = RivalWatch(isFpga_);
    confirmed_ = running;
}

void RivalWatch::noteMicrophone(std::int64_t index, bool keyed) {
    // An FPGA streams to whoever sent last, so a rival takes a long piece out of our stream again and again.
    constexpr std::int64_t longGap = 8;
    if (index - std::exchange(microphone_, index) > longGap && isFpga_) {
        if (index - lastGaps_.back() < packetsPerSecond) lastSign_ = index;
        std::shift_right(lastGaps_.begin(), lastGaps_.end(), 1);
        lastGaps_.front() = index;
    }
    // Status comes every millisecond while the radio is keyed. If it slows again, someone has cleared our PTT.
    // A Saturn's server is a program, which may be late by itself.
    constexpr unsigned quickened = 20;
    const unsigned slowed = isFpga_ ? 8 : 60;
    if (++sinceStatus_ > slowed && quickStatuses_ >= quickened && keyed) confirmed_ = true;
    if (sinceStatus_ > slowed || !keyed) quickStatuses_ = 0;
}

}  // namespace shortwave::hpsdr2
