#include "devices/hpsdr1/registers.hpp"

#include <algorithm>
#include <cmath>

namespace shortwave::hpsdr1 {
namespace {

using hpsdr::FilterBoard;

constexpr std::uint32_t fourBytes(unsigned c1, unsigned c2, unsigned c3, unsigned c4) {
    return c1 << 24U | c2 << 16U | c3 << 8U | c4;
}

class RegisterMap {
public:
    RegisterMap(const Model& model, const Layout& layout, const Wanted& wanted, const hpsdr::Keying& keying)
        : model_(model),
          layout_(layout),
          wanted_(wanted),
          settings_(wanted.settings),
          keying_(keying),
          span_(hpsdr::spanOn(wanted, Input::Main)) {}

    void render(std::vector<Command>& commands) const {
        const bool lite2 = model_.hasLite2Gateware();
        commands.assign({{0x00, configuration()},
                         {0x01, onWire(transmitFrequency())},
                         {0x09, lite2 ? liteTransmitter() : transmitterAndFilters()},
                         {0x0F, keyerSwitch()},
                         {0x0E, converterChoice()},
                         {0x0A, firstGain()},
                         {0x0B, secondGainAndKeyer()}});
        if (model_.converters > 1) commands.push_back({0x12, secondFilters()});
        for (unsigned receiver = 0; receiver < model_.receivers; ++receiver) {
            commands.push_back(
                {receiver < 7 ? 0x02 + receiver : 0x12 + receiver - 7, onWire(receiverFrequency(receiver))});
        }
        commands.push_back({0x10, fourBytes(settings_.keyerHangMs >> 2U, settings_.keyerHangMs & 3U,
                                            settings_.sidetoneHz >> 4U, settings_.sidetoneHz & 15U)});
        // The transmit latency is as much as the sender keeps ahead.
        if (lite2)
            commands.push_back(
                {0x17, fourBytes(0, 0, settings_.pttHangMs, static_cast<unsigned>(keying_.state.lead / 1ms))});
    }

private:
    [[nodiscard]] std::uint32_t onWire(double hertz) const {
        return static_cast<std::uint32_t>(std::llround(wanted_.corrected(hertz)));
    }

    // Gateware that picks the filters looks at every receiver, so those not in use stand on a frequency that is.
    [[nodiscard]] double receiverFrequency(std::size_t receiver) const {
        const bool sharesOscillator = settings_.coherent && receiver == 0;
        return wanted_.uses(receiver) || sharesOscillator ? wanted_.tuning.receivers[receiver].frequency : span_.lowest;
    }

    [[nodiscard]] double transmitFrequency() const {
        return keying_.state.tuned ? keying_.state.frequency : span_.highest;
    }

    [[nodiscard]] unsigned lnaCode() const {
        return static_cast<unsigned>(std::lround(wanted_.gain(Input::Main, Gain::Lna) + 12));
    }

    [[nodiscard]] unsigned atlasBits() const {
        if (model_.family != Family::Atlas) return 0;
        const auto clock = static_cast<hpsdr::AtlasClock>(wanted_.clockSource);
        constexpr unsigned mercuryFitted = 0x40;
        constexpr unsigned penelopeWithItsMicrophone = 0xA0;
        return hpsdr::referenceCode(clock) << 2U | bitIf(clock != hpsdr::AtlasClock::Penelope, 4) | mercuryFitted |
               (model_.transmits ? penelopeWithItsMicrophone : 0);
    }

    [[nodiscard]] unsigned n2adrLines() const {
        constexpr hpsdr::FilterEdges edges{2.5e6, 4.5e6, 8e6, 15e6, 22e6, 32e6};
        constexpr unsigned highPass = 0x40;
        const auto linesOf = [](std::size_t filter, bool withHighPass) {
            return filter < 6 ? 1U << filter | (filter != 0 && withHighPass ? highPass : 0) : 0;
        };
        if (settings_.filter == manualFilter) return hpsdr::linesInForce(wanted_, keying_);
        if (keying_.armed())
            return linesOf(hpsdr::lowPassFor(edges, keying_.state.frequency), keying_.state.frequency >= 3e6);
        if (settings_.filter == automaticFilter)
            return linesOf(hpsdr::lowPassFor(edges, span_.highest), span_.lowest >= 3e6);
        return linesOf(hpsdr::namedFilter(FilterBoard::N2adr, settings_.filter).value_or(6), true);
    }

    // The receive-only sockets. They stay in while predistortion listens through one.
    [[nodiscard]] unsigned inputRelays() const {
        const bool oldBoard = model_.filters == FilterBoard::HighPass && !settings_.rev24PaBoard;
        const unsigned receiveOut = oldBoard ? 0x80 : 0;
        if (keying_.armed() && !hpsdr::usesFeedback(wanted_)) return 0;
        switch (hpsdr::inputSocket(wanted_, keying_)) {
            case Antenna::Ext1: return 0x40 | receiveOut;
            case Antenna::Ext2: return 0x20 | receiveOut;
            case Antenna::Xvtr: return 0x60 | receiveOut;
            case Antenna::Bypass: return model_.filters == FilterBoard::BandPass ? 0x20 : 0x80;
            default: return 0;
        }
    }

    [[nodiscard]] std::uint32_t configuration() const {
        const auto rateCode = static_cast<unsigned>(std::lround(std::log2(layout_.rate / 48000)));
        const unsigned lines =
            model_.filters == FilterBoard::N2adr ? n2adrLines() : hpsdr::linesInForce(wanted_, keying_);
        unsigned c3 = bitIf(settings_.bandVolts, 3);
        // A Red Pitaya's preamplifier pin would follow the attenuator if the bit were clear.
        if (model_.isClassic() || model_.family == Family::RedPitaya) {
            const auto alex = static_cast<unsigned>(std::lround(-wanted_.gain(Input::Main, Gain::Alex) / 10));
            const bool preamp = model_.family != Family::Atlas || hpsdr::attenuation(wanted_, Input::Main) == 0;
            c3 = alex | bitIf(preamp, 2) | bitIf(settings_.dither, 3) | bitIf(settings_.randomizer, 4) | inputRelays();
        } else if (model_.family == Family::HermesLite1) {
            c3 = bitIf(!bitOf(lnaCode(), 5), 3);
        }
        const bool noAntenna = settings_.rev24PaBoard && !keying_.armed() && inputRelays() != 0;
        constexpr unsigned duplex = 0x04;
        const unsigned c4 = (noAntenna ? 3 : hpsdr::antennaInForce(wanted_, keying_)) | duplex |
                            static_cast<unsigned>(layout_.receivers - 1) << 3U | bitIf(settings_.coherent, 7);
        return fourBytes(rateCode | atlasBits(), lines << 1U, c3, c4);
    }

    // The radio chooses the filters, unless the user has, or its choice would shut out a receiver.
    [[nodiscard]] bool manualFilters() const {
        if (model_.filters == FilterBoard::None) return false;
        const auto straddles = [&](Input input) {
            const Band span = hpsdr::spanOn(wanted_, input);
            return hpsdr::receiveFilterFor(model_.filters, 1.8e6, span) !=
                   hpsdr::receiveFilterFor(model_.filters, 1.8e6, {span.highest, span.highest});
        };
        // Handing the choice back, as a slice closes, would shut the others out until its receiver had been retuned.
        const bool mayStraddle = !wanted_.slices.empty() || straddles(Input::Main) || straddles(Input::Second);
        return settings_.filter != automaticFilter || (model_.filters == FilterBoard::BandPass && mayStraddle);
    }

    static unsigned receiveFilterBit(std::optional<std::size_t> filter) {
        constexpr std::array<unsigned, 6> bits{4, 3, 2, 0, 1, 6};
        constexpr unsigned bypass = 5;
        return 1U << (filter ? bits.at(*filter) : bypass);
    }

    static unsigned lowPassBit(double hertz) {
        constexpr hpsdr::FilterEdges edges{2.4e6, 4.5e6, 8e6, 15e6, 22e6, 32e6};
        constexpr std::array<unsigned, 7> bits{3, 2, 1, 0, 6, 5, 4};
        return 1U << bits.at(hpsdr::lowPassFor(edges, hertz));
    }

    [[nodiscard]] unsigned receiveFilterBits(Input input) const {
        if (!manualFilters()) return 0;
        const auto filter =
            hpsdr::chooseReceiveFilter(model_.filters, 1.8e6, hpsdr::spanOn(wanted_, input), settings_.filter);
        return receiveFilterBit(keying_.armed() ? hpsdr::withoutPreamplifier(filter) : filter);
    }

    [[nodiscard]] unsigned lowPassBits() const {
        if (!manualFilters()) return 0;
        if (keying_.armed() || model_.filters == FilterBoard::BandPass) return lowPassBit(transmitFrequency());
        // On the older boards the received signal passes the low-pass filter too. And it must never be too low for the
        // transmitter, which a microphone's PTT keys before we hear of it.
        return lowPassBit(settings_.filter == bypassFilter ? model_.clock / 2
                                                           : std::max(span_.highest, transmitFrequency()));
    }

    // Its low-pass filter is never bypassed.
    [[nodiscard]] unsigned apolloBits() const {
        constexpr unsigned chosenWithFilter = 0x24;
        if (settings_.apollo == Apollo::Off) return 0;
        const bool tuner = settings_.apollo == Apollo::Tuner;
        return chosenWithFilter | bitIf(tuner, 3) |
               bitIf(tuner && wanted_.tunerCycle && (keying_.keyed || keying_.keyerSending), 4);
    }

    [[nodiscard]] std::uint32_t transmitterAndFilters() const {
        // An original Penelope has no drive control, so on Atlas the samples are scaled instead. The keyer's are not
        // ours.
        const bool scaledInHost = model_.family == Family::Atlas && keying_.switchedOver && !keying_.keyerSending;
        const unsigned c2 = bitIf(settings_.micBoost, 0) | bitIf(settings_.micInput == MicInput::Line, 1) |
                            apolloBits() | bitIf(manualFilters(), 6);
        const bool staysInReceive = model_.isClassic() && keying_.state.tuned && !keying_.state.amplifier;
        return fourBytes(scaledInHost ? 255 : hpsdr::driveByte(keying_), c2,
                         receiveFilterBits(Input::Main) | bitIf(staysInReceive, 7), lowPassBits());
    }

    // Its key jack works whatever the host says, and no drive setting is off, so the amplifier is on only when powered.
    [[nodiscard]] std::uint32_t liteTransmitter() const {
        const bool amplifier = keying_.state.amplifier && keying_.powered();
        const auto drive = keying_.powered() ? static_cast<unsigned>(std::lround(keying_.state.driveDb * 2)) : 0;
        return drive << 28U | bitIf(amplifier, 19) | bitIf(!amplifier, 18) | radioberryFilters();
    }

    // Its server may be working an Alex board, whose filters it takes from the first receiver even while keyed.
    [[nodiscard]] std::uint32_t radioberryFilters() const {
        if (model_.family != Family::Radioberry || !keying_.armed()) return 0;
        const Band transmitted{keying_.state.frequency, keying_.state.frequency};
        return fourBytes(0, bitIf(true, 6),
                         receiveFilterBit(hpsdr::withoutPreamplifier(
                             hpsdr::receiveFilterFor(FilterBoard::HighPass, 1.8e6, transmitted))),
                         lowPassBit(transmitted.highest));
    }

    [[nodiscard]] std::uint32_t firstGain() const {
        constexpr unsigned attenuatorOn = 0x20;
        const unsigned feedback = bitIf(hpsdr::usesFeedback(wanted_), 6);
        switch (model_.family) {
            case Family::Radioberry:
            case Family::HermesLite2: return fourBytes(0, feedback, 0, 0x40 | lnaCode());
            case Family::HermesLite1: return attenuatorOn | (~lnaCode() & 31U);
            case Family::Atlas:
                // Without bit 7 of C2, a Penelope's keyer sends at full power whatever the drive.
                return fourBytes(hpsdr::attenuation(wanted_, Input::Main) == 0 ? 0x0F : 0,
                                 hpsdr::lineGain(settings_) | bitIf(settings_.keyer != Keyer::Off, 7),
                                 bitIf(true, 4) | wanted_.db9Lines, 0);
            default: break;
        }
        const unsigned jack =
            model_.isOrion ? bitIf(settings_.micPttOnTip, 4) | bitIf(settings_.micBias, 5) | bitIf(!settings_.micPtt, 6)
                           : 0;
        return fourBytes(jack, hpsdr::lineGain(settings_) | (model_.converters == 1 ? feedback : 0), 0,
                         attenuatorOn | hpsdr::attenuation(wanted_, Input::Main));
    }

    [[nodiscard]] std::uint32_t secondGainAndKeyer() const {
        const unsigned attenuation =
            keying_.radiates() ? hpsdr::mostAttenuation : hpsdr::attenuation(wanted_, Input::Second);
        const unsigned mode = keying_.keyer ? static_cast<unsigned>(settings_.keyer) - 1 : 0;
        return fourBytes(model_.converters > 1 || model_.family == Family::RedPitaya ? 0x20 | attenuation : 0,
                         bitIf(settings_.keyerSwap, 6), settings_.keyerWpm | mode << 6U,
                         settings_.keyerWeight | bitIf(settings_.keyerStrict, 7));
    }

    [[nodiscard]] std::uint32_t converterChoice() const {
        unsigned second = 0;
        for (std::size_t receiver = 0; receiver < model_.receivers; ++receiver) {
            if (wanted_.uses(receiver) && wanted_.tuning.receivers[receiver].input == Input::Second)
                second |= 1U << (2 * receiver);
        }
        const unsigned liteGain = 0xC0 | (hpsdr::usesFeedback(wanted_) ? lnaCode() : 0);
        return fourBytes(second & 0xFFU, second >> 8U,
                         model_.hasLite2Gateware() ? liteGain : hpsdr::keyedAttenuation(wanted_), 0);
    }

    [[nodiscard]] std::uint32_t keyerSwitch() const {
        const auto relayDelayMs = static_cast<unsigned>(std::lround(settings_.keyerDelayMs.value_or(15)));
        return keying_.keyer ? fourBytes(1, settings_.sidetoneLevel, relayDelayMs, 0) : 0;
    }

    [[nodiscard]] std::uint32_t secondFilters() const {
        const unsigned c1 = model_.filters == FilterBoard::BandPass
                                ? receiveFilterBits(Input::Second) | bitIf(keying_.radiates(), 7)
                                : 0;
        const bool transverter = model_.filters == FilterBoard::BandPass && settings_.transverterHz != 0;
        return fourBytes(c1, bitIf(transverter, 1) | bitIf(hpsdr::usesFeedback(wanted_), 6), 0, 0);
    }

    const Model& model_;
    const Layout& layout_;
    const Wanted& wanted_;
    const Settings& settings_;
    const hpsdr::Keying& keying_;
    const Band span_;
};

}  // namespace

void renderRegisters(const Model& model, const Layout& layout, const Wanted& wanted, const hpsdr::Keying& keying,
                     std::vector<Command>& commands) {
    RegisterMap(model, layout, wanted, keying).render(commands);
}

}  // namespace shortwave::hpsdr1
