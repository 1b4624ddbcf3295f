#pragma once

#include "devices/rfspace/models.hpp"
#include "devices/wanted.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave::rfspace {

// In the order of their codes.
enum class ChannelMode : Byte { First, Second, Sum, Difference, BothOnMain, BothOnSecond, OneEach };

// Everything that can change only while the radio is stopped.
struct Plan {
    // The Soapy channel of each channel on the wire.
    std::vector<std::size_t> lanes;
    ChannelMode mode = ChannelMode::First;
    unsigned divisor = 0;
    WireFormat format = WireFormat::Little16;
    bool smallPackets = false;
    bool directInput = false;
    Capture capture = Capture::Continuous;
    unsigned captureBlocks = 0;
    // An AFEDRI's receivers share one oscillator.
    bool locked = false;
    // It is a USB radio, even if a computer serves it to the network.
    bool hasAd6620 = false;
    std::optional<Endpoint> destination{};

    [[nodiscard]] ChannelSet channels() const;
    // The trigger input ends a capture, and no count of blocks.
    [[nodiscard]] bool endsWithTrigger() const { return capture == Capture::Triggered && !hasAd6620; }
    bool operator==(const Plan&) const = default;
};

// An AFEDRI's id of a receiver, and the step of its LNA.
Byte afedriChannel(std::size_t receiver);
Byte afedriGainStep(const Wanted& wanted);

double topRateFor(const Unit& unit, const Wanted& wanted);
// Throws Refused for channels that cannot run together.
Plan planFor(const Unit& unit, const Wanted& wanted, ChannelSet channels);
// The parameters of the item that starts it.
Bytes startParameters(const Model& model, const Plan& plan);
Bytes stopParameters(const Model& model);

}  // namespace shortwave::rfspace
