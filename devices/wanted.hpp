#pragma once

#include <memory>

#include "devices/description.hpp"
#include "devices/sample_sink.hpp"
#include "transport/base/endpoint.hpp"

namespace shortwave {

struct ReceiverState {
    double frequency = 0;
    Input input = Input::Main;
    double hardwareRate = 0;
    // What the application gets.
    double streamRate = 0;

    bool operator==(const ReceiverState&) const = default;
};

struct TransmitterState {
    double frequency = 0;
    // False until a frequency within the band has been set. Nothing may key without it.
    bool tuned = false;
    Antenna antenna = Antenna::Ant1;
    // Held to the limit in force.
    double driveDb = 0;
    // Whether the power amplifier may be used.
    bool amplifier = false;
    Duration lead{};
    double hardwareRate = 0;
    double streamRate = 0;

    bool operator==(const TransmitterState&) const = default;
};

// Everything that a radio may refuse.
struct Tuning {
    std::vector<ReceiverState> receivers;
    Antenna mainAntenna = Antenna::Ant1;
    TransmitterState transmitter;

    bool operator==(const Tuning&) const = default;
};

// The contacts of the radio's keyer that the host holds closed.
struct HostKeys {
    bool key = false;
    bool dot = false;
    bool dash = false;

    [[nodiscard]] bool any() const { return key || dot || dash; }
    bool operator==(const HostKeys&) const = default;
};

// An active receive stream.
struct Route {
    ChannelSet channels;
    std::shared_ptr<SampleSink> sink;
    Duration latency{};
    std::size_t socketBytes = 0;

    bool operator==(const Route&) const = default;
};

// What the host does to received samples.
inline Scaling scalingOf(const Settings& settings) {
    return {static_cast<float>(std::pow(10, settings.digitalGainDb / 20)), settings.mirror};
}

// The whole state that the application has asked for. A session renders it onto the wire.
struct Wanted {
    Revision revision = 0;
    Tuning tuning;
    std::map<std::pair<Input, Gain>, double> gains;
    // Some radios leave their gain alone until asked.
    bool gainWasSet = false;
    bool automaticGain = false;
    Settings settings;
    unsigned outputLines = 0;
    unsigned db9Lines = 0;
    std::size_t clockSource = 0;
    bool removeDc = false;
    // No argument or listed setting reaches these three.
    HostKeys keys;
    bool tunerCycle = false;
    // The samples go there, and not to us.
    std::optional<Endpoint> destination;
    // The receivers that are open as devices of their own, each with its own scaling.
    std::map<std::size_t, Scaling> slices;

    std::vector<Route> routes;
    // Whether their streams are active.
    bool transmit = false;
    bool speaker = false;

    [[nodiscard]] bool needsRadio() const { return !routes.empty() || transmit || speaker; }
    [[nodiscard]] bool keyerMaySend() const {
        return settings.keyer != Keyer::Off && needsRadio() && tuning.transmitter.tuned;
    }
    [[nodiscard]] ChannelSet channels() const;
    [[nodiscard]] bool uses(std::optional<std::size_t> channel) const { return channel && channels()[*channel]; }
    // Those in use and, while there are slices, every tunable one, so that none restarts the radio when it joins.
    [[nodiscard]] ChannelSet carried() const;
    // One more than the highest tunable receiver that is carried.
    [[nodiscard]] std::size_t receiversNeeded() const;
    // The span of the frequencies in use on an input.
    [[nodiscard]] std::optional<Band> tunedSpan(Input input) const;
    [[nodiscard]] double gain(Input input, Gain element) const;
    // The frequency to ask of a radio whose clock is `ppm` off.
    [[nodiscard]] double corrected(double hertz) const { return hertz / (1 + settings.ppm * 1e-6); }
    // The open collectors, by band or as the GPIO calls have set them.
    [[nodiscard]] unsigned receiveLines() const;
    [[nodiscard]] unsigned transmitLines() const;
    // The strictest wishes among the streams.
    [[nodiscard]] Duration latency() const;
    [[nodiscard]] std::size_t socketBytes() const;
};

}  // namespace shortwave
