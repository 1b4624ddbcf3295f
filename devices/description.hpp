#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "devices/settings.hpp"

namespace shortwave {

enum class Antenna { Ant1, Ant2, Ant3, Ext1, Ext2, Xvtr, Bypass, Direct, Rx2, Rx3, Rx4, Dac };

// What a receiver listens to. The receivers on one converter share its antenna and its gains.
enum class Input { Main, Second, Third, Fourth, Dac };

// Every input but the main one has one socket, and they are in the same order.
constexpr Input inputOf(Antenna antenna) {
    return Input{std::max(static_cast<int>(antenna) - static_cast<int>(Antenna::Direct), 0)};
}

constexpr Antenna socketOf(Input input) {
    return Antenna{static_cast<int>(Antenna::Direct) + static_cast<int>(input)};
}

enum class Gain { Att, Alex, Lna, Adc, Mixer, If, Drive };

struct GainElement {
    Gain name;
    // Every value that it can take, ascending.
    std::vector<double> steps;
    double initial = 0;
    // False for a stage whose steps are not decibels; the overall gain leaves it alone.
    bool calibrated = true;

    static GainElement evenly(Gain name, double least, double most, double step, double initial = 0) {
        GainElement element{name, {}, initial};
        for (int i = 0; least + i * step <= most; ++i) element.steps.push_back(least + i * step);
        return element;
    }
};

enum class Sensor {
    Overload,
    PttIn,
    DotIn,
    DashIn,
    PllLocked,
    Temperature,
    SupplyVoltage,
    PaCurrent,
    UserAdc0,
    UserAdc1,
    ExciterPower,
    ForwardPower,
    ReversePower,
    Swr
};

// What decides which settings and calls a radio offers.
enum class Feature {
    Always,
    Filter,
    Dither,
    Randomizer,
    Coherent,
    CoherentPairs,
    Rev24PaBoard,
    WidebandPeriod,
    DcRemoval,
    TriggerOnce,
    Diversion,
    Bits,
    SmallPackets,
    Combine,
    Trim,
    Capture,
    PulseOutput,
    Transmit,
    PaSwitch,
    Drive,
    SwrMeter,
    InhibitInput,
    PttHang,
    BandVolts,
    OutputLines,
    StraightKey,
    IambicKeyer,
    Microphone,
    MicrophoneJack,
    Xlr,
    LineGain,
    SpeakerMute,
    HostKey,
    HostPaddles,
    Apollo,
    Feedback,
    Db9Outputs,
    AutomaticGain,
    I2c,
    Uart,
    // Time is UTC, and a stream starts on a whole second.
    UtcTime,
};

struct Band {
    double lowest = 0;
    double highest = 0;
};

// A stream of real samples beside the tunable ones.
struct AuxChannel {
    enum class Kind { Wideband, Microphone };
    Kind kind;
    double rate;
    Input input = Input::Main;
};

struct Amplifier {
    // The last two cannot be switched off.
    enum class Control { None, Switched, OftenAbsent, AlwaysOn };

    double ratedWatts = 0;
    // Null if full drive does it no harm.
    const RatedDrive* drive = nullptr;
    Control control = Control::None;
};

// How much to keep waiting in a radio's transmit queue.
struct QueueLead {
    Duration usual{};
    Duration most{};
};

struct TransmitterDescription {
    Band band;
    std::vector<double> rates;
    std::vector<Antenna> antennas;
    std::optional<GainElement> drive;
    // Tuning across one of these moves a relay.
    std::vector<double> filterEdges{};
    Amplifier amplifier{};
    QueueLead lead{};
};

// What one radio has. It does not change while the radio is open.
struct Description {
    std::string model;
    std::map<std::string, std::string> info;
    double clockRate = 0;

    // One entry a tunable receiver.
    std::vector<std::vector<Antenna>> antennas;
    std::map<Input, std::vector<GainElement>> gains;
    // A receiver that has the second input's gains, though it has no antenna to choose that input by.
    std::optional<std::size_t> wiredToSecondInput;
    // Ascending.
    std::vector<Band> bands;
    // Ascending: every hardware rate, and those worth showing in a menu.
    std::vector<double> rates;
    std::vector<double> listedRates;
    double initialRate = 48000;
    bool ratePerChannel = false;
    // Where one slice's change of rate would cost another a gap, the radio runs at least this fast, and the host
    // resamples. With `ratePerChannel`, it is for the first receiver alone.
    double slicedRate = 0;
    // How many receivers, from the first, share a frequency when `coherent` is set.
    std::size_t coherentReceivers = 2;
    bool sixteenBitsOnly = false;

    // Receive channels after the tunable ones.
    std::vector<AuxChannel> aux;
    bool oneWidebandAtATime = false;
    std::optional<TransmitterDescription> transmitter;
    bool speaker = false;

    std::set<Feature> features{Feature::Always};
    std::vector<std::string> filters;
    std::set<Sensor> sensors;
    std::vector<std::string> clockSources;
    unsigned outputLines = 0;
    // Which of the digital inputs it is, with Feature::InhibitInput.
    unsigned inhibitLine = 0;

    [[nodiscard]] std::size_t receivers() const { return antennas.size(); }
    [[nodiscard]] bool has(Feature feature) const { return features.contains(feature); }
    [[nodiscard]] std::optional<std::size_t> auxChannel(AuxChannel::Kind kind, Input input = Input::Main) const {
        for (std::size_t i = 0; i < aux.size(); ++i) {
            if (aux[i].kind == kind && aux[i].input == input) return receivers() + i;
        }
        return std::nullopt;
    }
};

inline constexpr double audioRate = 48000;

}  // namespace shortwave
