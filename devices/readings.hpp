#pragma once

#include <array>
#include <atomic>
#include <limits>
#include <mutex>
#include <optional>

#include "devices/description.hpp"
#include "transport/base/pinned.hpp"

namespace shortwave {

// The latest that a radio has reported. Its loop writes and any thread reads.
class Readings : Pinned {
public:
    Readings() {
        for (auto& value : values_) value = none;
    }

    void set(Sensor sensor, double value) { slot(sensor).store(value, std::memory_order_relaxed); }
    void setFlag(Sensor sensor, bool on) { set(sensor, on ? 1 : 0); }

    // An overload is momentary on the wire, so it is held until read.
    void noteOverload(bool overloaded) {
        if (overloaded || std::isnan(slot(Sensor::Overload))) setFlag(Sensor::Overload, overloaded);
    }

    std::optional<double> read(Sensor sensor) {
        const double value = slot(sensor);
        if (std::isnan(value)) return std::nullopt;
        return sensor == Sensor::Overload ? slot(sensor).exchange(0) : value;
    }

    // Zero while the radio answers.
    [[nodiscard]] Duration silence() const {
        const Clock::time_point since = silentSince_;
        return since == never ? Duration::zero() : Clock::now() - since;
    }
    [[nodiscard]] bool connected() const { return silentSince_.load() == never; }
    void setSilentSince(std::optional<Clock::time_point> since) { silentSince_ = since.value_or(never); }

    // What a radio says of itself only once it runs.
    void noteInfo(const std::string& key, const std::string& value) {
        const std::scoped_lock lock(mutex_);
        info_[key] = value;
    }
    std::map<std::string, std::string> info() {
        const std::scoped_lock lock(mutex_);
        return info_;
    }

    std::atomic<std::uint64_t> lostSamples{0};
    // Short, long, foreign or garbled.
    std::atomic<std::uint64_t> badPackets{0};
    // The levels of the digital inputs.
    std::atomic<unsigned> inputLines{0};

private:
    static constexpr double none = std::numeric_limits<double>::quiet_NaN();
    static constexpr Clock::time_point never = Clock::time_point::max();

    std::atomic<double>& slot(Sensor sensor) { return values_.at(static_cast<std::size_t>(sensor)); }

    std::array<std::atomic<double>, static_cast<std::size_t>(Sensor::Swr) + 1> values_;
    std::atomic<Clock::time_point> silentSince_{never};
    std::mutex mutex_;
    std::map<std::string, std::string> info_;
};

}  // namespace shortwave
