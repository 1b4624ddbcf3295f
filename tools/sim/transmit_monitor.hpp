#pragma once

#include <functional>
#include <vector>

#include "tools/sim/config.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave::sim {

// How the transmit side stands.
struct TransmitPath {
    double frequency = 0;
    // As the wire has it.
    unsigned drive = 0;
    bool amplifier = false;
    int antenna = 0;
    int lowPass = 0;
    bool lowPassSuits = true;
    double receiverLossDb = 0;
    // The radio's own keyer is on, and its key is down.
    bool keyerSending = false;
    unsigned lines = 0;
    bool preamplifierIn = false;
    // The drive that a power amplifier in the path can take, if there is one: 0 outside its range.
    std::optional<double> ratedDrive;
};

// One keying, as seen from the antenna.
struct Transmission {
    // When the first signal went out.
    TransmitPath path;
    // A carrier above the transmit frequency is at positive frequency. The silence before the signal is left out.
    std::vector<Sample> samples;
    std::optional<Clock::time_point> signalBegan;
    bool ended = false;
    unsigned underflows = 0;
    // How much signal it has sent into a bad load, with an inhibit input low, or above 55 degrees.
    Duration endangered{};
    Duration leastQueued = 1h;
    Duration mostQueued{};
};

// Plays a radio's transmit queue, records what goes on the air, and names what would harm a real one.
class TransmitMonitor {
public:
    using Complain = std::function<void(const std::string&)>;

    TransmitMonitor(const Config& config, const Panel& panel, Complain complain)
        : config_(&config), panel_(&panel), complain_(std::move(complain)) {}

    double rate = 48000;
    std::size_t capacity = 4096;

    // When samples that arrive now would begin to play.
    [[nodiscard]] Clock::time_point playTime(Clock::time_point arrival) const {
        return std::max(arrival, queuedUntil_);
    }
    void delayUntil(Clock::time_point time) { queuedUntil_ = std::max(queuedUntil_, time); }
    void queue(Clock::time_point arrival, std::span<const Sample> samples);
    void setPath(Clock::time_point time, const TransmitPath& path);
    void setKeyed(Clock::time_point time, bool keyed);
    // The host holds a key of the keyer down, and RF comes of it until then.
    void holdKey(Clock::time_point until);
    // The radio ends the transmission by itself.
    void cutOff();

    [[nodiscard]] bool keyed() const { return keyed_; }
    [[nodiscard]] const TransmitPath& path() const { return path_; }
    std::vector<Transmission> transmissions;
    // The latest sample that was queued while keyed.
    [[nodiscard]] Sample feedback() const { return latest_; }

private:
    void checkPower(double amplitude) const;

    const Config* config_;
    const Panel* panel_;
    Complain complain_;
    TransmitPath path_;
    bool keyed_ = false;
    Sample latest_;
    Clock::time_point queuedUntil_;
    Clock::time_point signalUntil_;
    Clock::time_point keyUntil_;
};

}  // namespace shortwave::sim
