#pragma once

#include "tools/util/record/sigmf.hpp"

namespace shortwave::util {

// Lays timed samples into segments and files. Lengths are in time, so a gap moves no later cut.
class Tape : Pinned {
public:
    struct Plan {
        std::string base;
        // If the first samples come later than this, those before them count as lost.
        std::optional<Duration> start{};
        std::optional<Duration> length{};
        std::optional<Duration> split{};
    };

    // Throws if it would ever come to a file that exists, or cannot make the first ones.
    Tape(Plan plan, Subject subject);

    // A jump in `time` is a gap. So is one that has been announced, however short.
    void add(Duration time, std::span<void* const> channels, std::size_t count, bool afterGap);
    // Nothing more will come from before this time.
    void skipTo(Duration time);

    [[nodiscard]] bool full() const { return next_ >= end_; }
    // When it will be.
    [[nodiscard]] std::optional<Duration> endTime() const;
    [[nodiscard]] Duration elapsed() const { return durationOf(next_, subject_.rate); }
    [[nodiscard]] std::uint64_t bytes() const;
    [[nodiscard]] std::int64_t lost() const { return lost_; }

private:
    void requireNoEarlierParts() const;
    void open(std::int64_t part);
    [[nodiscard]] std::int64_t endOfPart(std::int64_t part) const;

    const Plan plan_;
    const Subject subject_;
    const std::int64_t end_;
    std::optional<SigmfWriter> writer_;
    std::int64_t part_ = 0;
    // Of index 0.
    std::optional<Duration> origin_;
    // Of the sample after the last, unless a segment must begin.
    std::optional<Duration> expected_;
    std::int64_t next_ = 0;
    std::int64_t lost_ = 0;
};

}  // namespace shortwave::util
