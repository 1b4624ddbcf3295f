#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "devices/bands.hpp"
#include "transport/base/time.hpp"

namespace shortwave {

enum class Bits { Auto, Sixteen, TwentyFour };
enum class Combine { Off, Sum, Difference };
enum class Capture { Continuous, Blocks, Once, Triggered, TriggeredOnce };
enum class PulseOutput { Off, Run, Pulse, Rate };
enum class Keyer { Off, Straight, IambicA, IambicB };
enum class MicInput { Mic, Line, Xlr };
enum class Apollo { Off, Filter, Tuner };
enum class FeedbackAntenna { Auto, Internal, Bypass };
// In the order of the TangerineSDR's channels.
enum class DataChannel { Iq, Ft8, Wspr };

constexpr bool isOnce(Capture capture) {
    return capture == Capture::Once || capture == Capture::TriggeredOnce;
}

constexpr bool isTriggered(Capture capture) {
    return capture >= Capture::Triggered;
}

inline constexpr const char* automaticFilter = "auto";
inline constexpr const char* bypassFilter = "bypass";
inline constexpr const char* manualFilter = "manual";

// What may change at any time. The option table describes each one.
struct Settings {
    double ppm = 0;
    bool mirror = false;
    double digitalGainDb = 0;
    bool resample = true;
    double transverterHz = 0;

    std::string filter = automaticFilter;
    bool dither = false;
    bool randomizer = false;
    bool coherent = false;
    unsigned coherentPairs = 1;
    bool rev24PaBoard = false;
    unsigned widebandPeriodMs = 70;

    Bits bits = Bits::Auto;
    bool smallPackets = false;
    Combine combine = Combine::Off;
    double phaseTrimDegrees = 0;
    double scaleTrim = 1;
    Capture capture = Capture::Continuous;
    unsigned captureBlocks = 16;
    PulseOutput pulseOutput = PulseOutput::Off;

    bool pa = false;
    double txTimeoutSeconds = 300;
    // Nothing stands for auto.
    std::optional<double> driveLimit;
    std::optional<double> txLeadMs;
    double swrLimit = 3;
    bool txInhibit = false;
    unsigned pttHangMs = 30;
    BandLines linesRx;
    BandLines linesTx;
    bool bandVolts = false;
    Keyer keyer = Keyer::Off;
    unsigned keyerWpm = 20;
    unsigned keyerWeight = 50;
    unsigned keyerHangMs = 300;
    bool keyerSwap = false;
    bool keyerStrict = false;
    std::optional<double> keyerDelayMs;
    unsigned sidetoneHz = 700;
    unsigned sidetoneLevel = 50;
    MicInput micInput = MicInput::Mic;
    bool micBoost = false;
    bool micBias = false;
    bool micPtt = false;
    bool micPttOnTip = false;
    double lineGainDb = 0;
    bool speakerMute = false;
    Apollo apollo = Apollo::Off;
    FeedbackAntenna feedbackAntenna = FeedbackAntenna::Auto;
    std::optional<double> feedbackAttenuationDb;

    bool operator==(const Settings&) const = default;
};

// What is fixed when a radio is opened.
struct OpenOptions {
    std::string model;
    bool force = false;
    // 0 believes the radio.
    unsigned receivers = 0;
    bool aux = false;
    std::string firmwareFile;
    std::string fpgaFile;
    DataChannel dataChannel = DataChannel::Iq;
    // 0 is any.
    unsigned answerPort = 0;
    unsigned dataPort = 0;

    // Throws std::invalid_argument if the user asked for more than the protocol can address.
    [[nodiscard]] std::size_t receiverCount(std::size_t announced, std::size_t most) const {
        if (receivers <= most) return receivers != 0 ? receivers : std::min(announced, most);
        throw std::invalid_argument(
            fmt::format("receivers={} is not valid for this radio: it must be from 1 to {}", receivers, most));
    }
};

}  // namespace shortwave
