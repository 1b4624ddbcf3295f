#include "devices/hpsdr2/commands.hpp"

#include <cmath>

namespace shortwave::hpsdr2 {
namespace {

using hpsdr::FilterBoard;

class CommandRenderer {
public:
    CommandRenderer(const Model& model, const Wanted& wanted, const RunState& state)
        : model_(model),
          wanted_(wanted),
          settings_(wanted.settings),
          state_(state),
          keying_(state.keying),
          span_(hpsdr::spanOn(wanted, Input::Main)) {}

    void general(ShortPacket& packet) const {
        packet[23] = static_cast<Byte>(state_.wideband);
        // 512 samples of 16 bits a packet.
        writeBig(packet, 24, 3, 0x020010);
        packet[27] = static_cast<Byte>(settings_.widebandPeriodMs);
        packet[28] = static_cast<Byte>(model_.widebandPackets);
        // Never bit 0, "time stamps": real gateware takes it for its network analyser mode, and emits a carrier.
        packet[37] = model_.phaseWords ? 0x08 : 0;
        packet[38] = 0x01;
        packet[58] = amplifierOn() ? 0x01 : 0;
        if (model_.filters != FilterBoard::None) packet[59] = model_.filters == FilterBoard::BandPass ? 0x03 : 0x01;
        if (model_.board != Board::Atlas) return;
        const auto clock = static_cast<hpsdr::AtlasClock>(wanted_.clockSource);
        packet[56] = static_cast<Byte>(model_.converters - 1);
        packet[57] = static_cast<Byte>(hpsdr::referenceCode(clock));
        packet[58] |= static_cast<Byte>(bitIf(settings_.coherent, 2) | bitIf(clock != hpsdr::AtlasClock::Penelope, 3));
    }

    void receivers(LongPacket& packet) const {
        const auto everyConverter = static_cast<Byte>((1U << model_.converters) - 1);
        packet[4] = static_cast<Byte>(model_.converters);
        packet[5] = settings_.dither ? everyConverter : 0;
        packet[6] = settings_.randomizer ? everyConverter : 0;
        writeLittle(packet, 7, 4, state_.ddcs.enabled.to_ulong());
        for (std::size_t ddc = 0; ddc < model_.receivers; ++ddc) {
            const Input input = state_.ddcs.tunedAlike[ddc] ? Input::Main : wanted_.tuning.receivers[ddc].input;
            packet.at(17 + 6 * ddc) =
                static_cast<Byte>(input == Input::Dac ? model_.converters : static_cast<std::size_t>(input));
            writeBig(packet, 18 + 6 * ddc, 2, static_cast<std::uint64_t>(state_.ddcs.rates.at(ddc) / 1000));
            packet.at(22 + 6 * ddc) = 24;
        }
        // On a Saturn the mask alone would switch the second receiver on.
        for (std::size_t even = 0; state_.ddcs.inPair(even); even += 2)
            packet.at(1363 + even) = static_cast<Byte>(bitIf(model_.isFpga() || state_.ddcs.enabled[even], even + 1));
    }

    void transmitter(ShortPacket& packet) const {
        const bool iambic = settings_.keyer == Keyer::IambicA || settings_.keyer == Keyer::IambicB;
        constexpr unsigned generateWithBreakIn = 0x82;
        const unsigned keyer = generateWithBreakIn | bitIf(settings_.keyerSwap, 2) | bitIf(iambic, 3) |
                               bitIf(settings_.sidetoneLevel != 0, 4) | bitIf(settings_.keyer == Keyer::IambicB, 5) |
                               bitIf(settings_.keyerStrict, 6);
        packet[4] = 1;
        packet[5] = static_cast<Byte>(keying_.keyer ? keyer : 0);
        packet[6] = static_cast<Byte>(settings_.sidetoneLevel);
        writeBig(packet, 7, 2, settings_.sidetoneHz);
        packet[9] = static_cast<Byte>(settings_.keyerWpm);
        packet[10] = static_cast<Byte>(settings_.keyerWeight);
        writeBig(packet, 11, 2, settings_.keyerHangMs);
        // Time for us to hear of the key and for the relay to move, but short enough to dodge a fault in the keyer.
        packet[13] =
            static_cast<Byte>(std::lround(settings_.keyerDelayMs.value_or(std::min(30U, 900 / settings_.keyerWpm))));
        writeBig(packet, 14, 2, static_cast<std::uint64_t>(transmitRate / 1000));
        packet[16] = 24;
        packet[50] = static_cast<Byte>(bitIf(settings_.micInput == MicInput::Line, 0) | bitIf(settings_.micBoost, 1) |
                                       bitIf(!settings_.micPtt, 2) | bitIf(settings_.micPttOnTip, 3) |
                                       bitIf(settings_.micBias, 4) | bitIf(settings_.micInput == MicInput::Xlr, 5));
        packet[51] = static_cast<Byte>(hpsdr::lineGain(settings_));
        packet[58] = hpsdr::mostAttenuation;
        packet[59] = static_cast<Byte>(hpsdr::keyedAttenuation(wanted_));
    }

    void highPriority(LongPacket& packet) const {
        packet[4] = static_cast<Byte>(bitIf(state_.run, 0) | bitIf(keying_.keyed, 1));
        packet[5] =
            static_cast<Byte>(bitIf(keying_.keys.key, 0) | bitIf(keying_.keys.dot, 1) | bitIf(keying_.keys.dash, 2));
        for (std::size_t ddc = 0; ddc < model_.receivers; ++ddc) {
            // Two oscillators whose words ever differ keep a phase offset.
            std::size_t source = state_.ddcs.inPair(ddc) && ddc % 2 == 0 && !wanted_.uses(ddc) ? ddc + 1 : ddc;
            if (state_.ddcs.tunedAlike[ddc]) source = 0;
            writeBig(packet, 9 + 4 * ddc, 4, tuningWord(wanted_.tuning.receivers[source].frequency));
        }
        writeBig(packet, 329, 4, tuningWord(transmitFrequency()));
        packet[345] = static_cast<Byte>(hpsdr::driveByte(keying_));
        if (model_.id == 5 || model_.id == 10)
            packet[1400] = static_cast<Byte>(bitIf(settings_.transverterHz != 0, 0) | bitIf(settings_.speakerMute, 1));
        packet[1401] = static_cast<Byte>(hpsdr::linesInForce(wanted_, keying_) << 1U);
        const bool onAir = keying_.keyed || keying_.keyerSending;
        const unsigned main = onAir ? hpsdr::keyedAttenuation(wanted_) : hpsdr::attenuation(wanted_, Input::Main);
        const unsigned second = onAir ? hpsdr::mostAttenuation : hpsdr::attenuation(wanted_, Input::Second);
        if (model_.board == Board::Atlas) {
            const auto pad = [&](Input input) { return onAir || hpsdr::attenuation(wanted_, input) != 0; };
            packet[1402] = static_cast<Byte>(wanted_.db9Lines);
            packet[1403] = static_cast<Byte>(bitIf(main != 0, 0) | bitIf(second != 0, 1) | bitIf(pad(Input::Third), 2) |
                                             bitIf(pad(Input::Fourth), 3));
        } else {
            packet[1442] = static_cast<Byte>(second);
            packet[1443] = static_cast<Byte>(main);
        }
        if (model_.filters == FilterBoard::None) return;
        writeBig(packet, 1428, 2, keyedUpperHalf() >> 16U);
        if (model_.filters == FilterBoard::BandPass)
            writeBig(packet, 1430, 2, receiveFilter(Input::Second) | bitIf(sending(), 8));
        writeBig(packet, 1432, 4, upperHalf() | receiveFilter(Input::Main) | inputRelays() | alexAttenuator());
    }

private:
    [[nodiscard]] bool sending() const { return keying_.keyed || keying_.keyerSending; }
    [[nodiscard]] bool amplifierOn() const { return keying_.powered() && keying_.state.amplifier; }
    [[nodiscard]] double transmitFrequency() const {
        return keying_.state.tuned ? keying_.state.frequency : span_.highest;
    }

    [[nodiscard]] std::uint32_t tuningWord(double hertz) const {
        const double corrected = wanted_.corrected(hertz);
        return model_.phaseWords ? phaseWord(corrected, model_.clock)
                                 : static_cast<std::uint32_t>(std::llround(corrected));
    }

    static std::uint32_t lowPass(double hertz) {
        constexpr hpsdr::FilterEdges edges{2.5e6, 5e6, 8e6, 16.5e6, 24e6, 35.6e6};
        constexpr std::array<unsigned, 7> bits{23, 22, 21, 20, 31, 30, 29};
        return 1U << bits.at(hpsdr::lowPassFor(edges, hertz));
    }

    [[nodiscard]] std::uint32_t keyedUpperHalf() const {
        const unsigned antenna = hpsdr::antennaRelay(keying_.state.antenna).value_or(0);
        return lowPass(transmitFrequency()) | 1U << (24 + antenna) | bitIf(keying_.state.amplifier, 27) |
               bitIf(hpsdr::usesFeedback(wanted_), 18);
    }

    [[nodiscard]] std::uint32_t upperHalf() const {
        // Most gateware moves the T/R relay by this word alone, for its keyer too.
        if (sending()) return keyedUpperHalf();
        // On the older boards the received signal passes the low-pass filter too.
        const double highestHeard = settings_.filter == bypassFilter ? model_.highestFrequency : span_.highest;
        const bool followsTransmitter = keying_.armed() || model_.filters == FilterBoard::BandPass;
        return lowPass(followsTransmitter ? transmitFrequency() : highestHeard) |
               1U << (24 + hpsdr::antennaInForce(wanted_, keying_));
    }

    [[nodiscard]] std::uint32_t receiveFilter(Input input) const {
        constexpr std::array<unsigned, 6> bits{6, 5, 4, 1, 2, 3};
        constexpr unsigned bypass = 12;
        const double lowestEdge = model_.filters == FilterBoard::BandPass ? 1.5e6 : 1.8e6;
        auto filter =
            hpsdr::chooseReceiveFilter(model_.filters, lowestEdge, hpsdr::spanOn(wanted_, input), settings_.filter);
        if (keying_.switchedOver || sending()) filter = hpsdr::withoutPreamplifier(filter);
        return 1U << (filter ? bits.at(*filter) : bypass);
    }

    // The receive-only sockets. They stay in while predistortion listens through one.
    [[nodiscard]] std::uint32_t inputRelays() const {
        const std::uint32_t companion =
            model_.filters == FilterBoard::BandPass ? 1U << 14U : bitIf(!settings_.rev24PaBoard, 11);
        switch (hpsdr::inputSocket(wanted_, keying_)) {
            case Antenna::Xvtr: return 1U << 8U | companion;
            case Antenna::Ext1: return 1U << 9U | companion;
            case Antenna::Ext2: return 1U << 10U | companion;
            case Antenna::Bypass: return 1U << 11U;
            default: return 0;
        }
    }

    [[nodiscard]] std::uint32_t alexAttenuator() const {
        const auto tens = static_cast<unsigned>(std::lround(-wanted_.gain(Input::Main, Gain::Alex) / 10));
        return bitIf(bitOf(tens, 0), 14) | bitIf(bitOf(tens, 1), 13);
    }

    const Model& model_;
    const Wanted& wanted_;
    const Settings& settings_;
    const RunState& state_;
    const hpsdr::Keying& keying_;
    const Band span_;
};

}  // namespace

Commands renderCommands(const Model& model, const Wanted& wanted, const RunState& state) {
    const CommandRenderer renderer(model, wanted, state);
    Commands commands;
    renderer.general(commands.general);
    renderer.receivers(commands.receivers);
    renderer.transmitter(commands.transmitter);
    renderer.highPriority(commands.highPriority);
    return commands;
}

}  // namespace shortwave::hpsdr2
