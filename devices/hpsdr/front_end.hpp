#pragma once

#include "devices/hpsdr/alex.hpp"
#include "devices/hpsdr/amplifiers.hpp"
#include "devices/hpsdr/meters.hpp"
#include "devices/transmit/transmitter.hpp"

// The analogue side of an HPSDR radio, which is the same whichever protocol its gateware speaks.
namespace shortwave::hpsdr {

inline constexpr double standardClock = 122.88e6;
inline constexpr unsigned mostAttenuation = 31;

// Antennas, gains, filters and the converters' switches. `attenuator` is each converter's own control.
void describeReceivers(Description& radio, std::size_t receivers, std::size_t converters, FilterBoard filters,
                       const GainElement& attenuator);
struct TransmitSide {
    double rate;
    FilterBoard filters;
    Coupler coupler;
    QueueLead lead;
    bool obeysPaSwitch;
    std::optional<unsigned> inhibitLine;
};
// The model's name must be known.
void describeTransmitter(Description& radio, const TransmitSide& side);
// The versions of an Atlas system's boards, in tenths; 0 is a board that is absent.
std::map<std::string, std::string> atlasVersions(std::span<const unsigned> mercuries, unsigned penelope);
// Keyer, open collectors and the PTT input.
void describePanel(Description& radio, bool hasCodec);

GainElement stepAttenuator();
GainElement mercuryPad();
GainElement alexAttenuator();
// For a front end without any control, since applications expect at least one.
GainElement fixedGain();

enum class AtlasClock : std::size_t { Mercury, Penelope, External };
std::vector<std::string> atlasClockNames();
// The wire's code for the 10 MHz source.
unsigned referenceCode(AtlasClock clock);

// What the transmit side must be set for at this moment.
struct Keying {
    TransmitterState state;
    // The host's PTT.
    bool keyed = false;
    // The radio's own keyer may send.
    bool keyer = false;
    // The host is sending, or about to, or has just done so.
    bool switchedOver = false;
    // The radio may key without the host, by its keyer or a microphone's PTT, though perhaps not just now.
    bool standsBy = false;
    // Its keyer is sending, as the radio says or because the host works it.
    bool keyerSending = false;
    HostKeys keys{};

    // Filters and antenna suit the transmit frequency.
    [[nodiscard]] bool armed() const { return switchedOver || standsBy; }
    // The receivers need protecting.
    [[nodiscard]] bool radiates() const { return switchedOver || keyerSending; }
    // The drive is up.
    [[nodiscard]] bool powered() const { return switchedOver || keyer; }
    // With nothing able to send, and the filters and the antenna left as they are for what is still in the queue.
    [[nodiscard]] Keying unpowered() const { return {.state = state, .standsBy = armed()}; }
    bool operator==(const Keying&) const = default;
};
Keying keyingOf(Transmitter& transmitter);

// The codec's code.
unsigned lineGain(const Settings& settings);
double driveAmplitude(double driveDb);
unsigned driveByte(const Keying& keying);
unsigned attenuation(const Wanted& wanted, Input input);
bool usesFeedback(const Wanted& wanted);
// The main converter's while keyed: all of it, unless predistortion needs to hear the output.
unsigned keyedAttenuation(const Wanted& wanted);
// The span in use on a converter or, if there is none, the first receiver's frequency.
Band spanOn(const Wanted& wanted, Input input);
// The socket that the main converter hears. While the host sends, one stays in only for predistortion.
Antenna inputSocket(const Wanted& wanted, const Keying& keying);
// The relay of ANT1 to ANT3, which serves both directions.
unsigned antennaInForce(const Wanted& wanted, const Keying& keying);

unsigned linesInForce(const Wanted& wanted, const Keying& keying);

}  // namespace shortwave::hpsdr
