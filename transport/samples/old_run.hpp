#pragma once

#include <cstdint>
#include <optional>
#include <utility>

namespace shortwave {

// After a stop and a start, tells the stragglers of the old run from the new one, whose numbers begin again.
class OldRun {
public:
    void end() {
        if (afterLatest_) next_ = std::exchange(afterLatest_, std::nullopt);
    }

    // Call for every packet.
    bool includes(std::uint64_t number) {
        constexpr std::uint64_t window = 64;
        if (next_ && number - *next_ < window) {
            next_ = number + 1;
            return true;
        }
        next_.reset();
        afterLatest_ = number + 1;
        return false;
    }

private:
    std::optional<std::uint64_t> next_;
    std::optional<std::uint64_t> afterLatest_;
};

}  // namespace shortwave
