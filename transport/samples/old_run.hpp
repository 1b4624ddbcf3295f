#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "transport/base/time.hpp"

namespace shortwave {

// After a stop and a start, tells the stragglers of the old run from the new one, whose numbers begin again.
// Numbers that follow on for longer than stragglers would are a sender's that counts on, and are believed.
class OldRun {
public:
    void end() {
        if (afterLatest_) next_ = std::exchange(afterLatest_, std::nullopt);
        firstStraggler_.reset();
    }

    // Call for every packet.
    template <typename ReadClock = Clock::time_point (*)()>
    bool includes(std::uint64_t number, const ReadClock& readClock = &Clock::now) {
        constexpr std::uint64_t window = 64;
        constexpr Duration longestStraggling = 150ms;
        if (next_ && number - *next_ < window) {
            next_ = number + 1;
            if (!firstStraggler_) firstStraggler_ = readClock();
            if (readClock() - *firstStraggler_ < longestStraggling) return true;
        }
        return noteNew(number);
    }

    // In its place, where numbers that have not begun again are of no use however long they go on.
    bool lastsTo(std::uint64_t number) { return (next_ && number > *next_ / 2) || noteNew(number); }

private:
    bool noteNew(std::uint64_t number) {
        next_.reset();
        afterLatest_ = number + 1;
        return false;
    }

    std::optional<std::uint64_t> next_;
    std::optional<std::uint64_t> afterLatest_;
    std::optional<Clock::time_point> firstStraggler_;
};

}  // namespace shortwave
