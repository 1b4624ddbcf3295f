#include "tools/util/record/tape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace shortwave::util {
namespace {

constexpr std::int64_t noEnd = std::numeric_limits<std::int64_t>::max();

}  // namespace

Tape::Tape(Plan plan, Subject subject)
    : plan_(std::move(plan)),
      subject_(std::move(subject)),
      end_(plan_.length ? std::max<std::int64_t>(samplesIn(*plan_.length, subject_.rate), 1) : noEnd) {
    if (plan_.split) requireNoEarlierParts();
    open(0);
}

void Tape::requireNoEarlierParts() const {
    const std::filesystem::path prefix = std::filesystem::absolute(plan_.base + "_");
    const std::string start = prefix.filename().string();
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(prefix.parent_path(), ignored)) {
        const std::string name = entry.path().filename().string();
        const bool isPart =
            name.starts_with(start) && name.find_first_not_of("0123456789", start.size()) >= start.size() + 4;
        if (isPart && name.find(".sigmf-") != std::string::npos)
            throw std::system_error(std::make_error_code(std::errc::file_exists),
                                    "cannot create " + entry.path().string());
    }
}

void Tape::open(std::int64_t part) {
    writer_.emplace(plan_.split ? fmt::format("{}_{:04}", plan_.base, part) : plan_.base, subject_);
    part_ = part;
    expected_.reset();
}

std::int64_t Tape::endOfPart(std::int64_t part) const {
    return plan_.split ? samplesIn(*plan_.split * (part + 1), subject_.rate) : noEnd;
}

std::optional<Duration> Tape::endTime() const {
    const auto origin = origin_ ? origin_ : plan_.start;
    return origin && plan_.length ? std::optional(*origin + *plan_.length) : std::nullopt;
}

std::uint64_t Tape::bytes() const {
    return static_cast<std::uint64_t>(next_ - lost_) * subject_.channels.size() * sizeOf(subject_.format);
}

void Tape::skipTo(Duration time) {
    // The first sample is the radio's nearest to the start, and not on it.
    if (!origin_) origin_ = plan_.start && time > *plan_.start + 1ms ? *plan_.start : time;
    const std::int64_t index = std::clamp(samplesIn(time - *origin_, subject_.rate), next_, end_);
    lost_ += index - std::exchange(next_, index);
    expected_.reset();
}

void Tape::add(Duration time, std::span<void* const> channels, std::size_t count, bool afterGap) {
    // Times are rounded: to the nanosecond, or after months more coarsely where long double is only double.
    if (afterGap || !expected_ || std::chrono::abs(time - *expected_) > 100ns) skipTo(time);
    for (std::size_t done = 0; done < count && !full();) {
        std::int64_t part = part_;
        while (next_ >= endOfPart(part)) ++part;
        if (part != part_ || !writer_) open(part);
        SigmfWriter& writer = writer_.value();
        if (!expected_) writer.beginSegment(next_, time + durationOf(static_cast<std::int64_t>(done), subject_.rate));
        const std::int64_t piece =
            std::min({static_cast<std::int64_t>(count - done), endOfPart(part) - next_, end_ - next_});
        writer.write(channels, done, static_cast<std::size_t>(piece));
        done += static_cast<std::size_t>(piece);
        next_ += piece;
        expected_ = time + durationOf(static_cast<std::int64_t>(done), subject_.rate);
    }
}

}  // namespace shortwave::util
