#include "devices/hpsdr2/side_streams.hpp"

namespace shortwave::hpsdr2 {

SideStreams::SideStreams(SessionContext& context, const Model& model, const Description& description, RivalWatch& rival)
    : context_(context),
      model_(model),
      description_(description),
      rival_(rival),
      protection_(context, description),
      sequencer_(sequenceModulus, longPacketBytes,
                 [this](const Sequencer::Packet& packet) { acceptMicrophone(packet); }),
      timeline_(context.clock),
      wideband_{{{FrameAssembler(context)}, {FrameAssembler(context)}}} {}

void SideStreams::restart() {
    sequencer_.reset();
    hasStatus_ = false;
    oldRun_.end();
    timeline_.restart(audioRate, static_cast<double>(sequenceModulus * speakerSamples));
    for (Wideband& wideband : wideband_) wideband.assembler.noteLoss();
}

unsigned SideStreams::follow(const Wanted& wanted) {
    microphone_ = description_.auxChannel(AuxChannel::Kind::Microphone);
    protection_.review();
    unsigned converters = 0;
    for (std::size_t converter = 0; converter < wideband_.size(); ++converter) {
        const auto channel = description_.auxChannel(AuxChannel::Kind::Wideband, static_cast<Input>(converter));
        Wideband& wideband = wideband_.at(converter);
        const bool wasInUse = std::exchange(wideband.inUse, wanted.uses(channel));
        if (channel && wideband.inUse && !wasInUse) {
            wideband.assembler.restart(
                {*channel, WireFormat::RealBig16, model_.clock, model_.widebandPackets, widebandPayloadBytes});
            wideband.lastPosition = ~0U;
        }
        converters |= bitIf(wideband.inUse, converter);
    }
    return converters;
}

bool SideStreams::accept(FromPort port, ByteView packet) {
    if (port == FromPort::Status) {
        const auto status = decodeStatus(packet);
        if (status) report(*status);
        return status.has_value();
    }
    if (port == FromPort::Microphone) {
        // The earliest gateware sent long packets.
        if (packet.size() != 4 + 2 * speakerSamples && packet.size() != longPacketBytes) return false;
        if (!oldRun_.includes(sequenceOf(packet))) sequencer_.push(sequenceOf(packet), packet.subspan(4));
        return true;
    }
    if ((port != FromPort::Wideband && port != FromPort::SecondWideband) || packet.size() != 4 + widebandPayloadBytes)
        return false;
    // An FPGA board has one port for both.
    const bool second = port == FromPort::SecondWideband || (model_.isFpga() && wideband_[1].inUse);
    acceptWideband(wideband_[second ? 1 : 0], packet);
    return true;
}

void SideStreams::report(const Status& status) {
    Readings& readings = context_.readings;
    readings.setFlag(Sensor::PttIn, status.ptt);
    readings.setFlag(Sensor::DotIn, status.dot);
    readings.setFlag(Sensor::DashIn, status.dash);
    readings.set(Sensor::UserAdc0, status.userAdc0);
    readings.set(Sensor::UserAdc1, status.userAdc1);
    readings.setFlag(Sensor::PllLocked, status.pllLocked);
    readings.noteOverload(status.overload);
    protection_.noteInputs(status.inputs);
    rival_.noteStatus();
    hasStatus_ = true;
    // Its server has fallen behind, and nothing says where or how much was lost.
    if (!model_.isFpga() && status.samplesLost) context_.requestRestart();
    protection_.notePower(model_.coupler, {status.forward, status.reverse, status.exciter},
                          durationOf(microphonePacket_ * std::int64_t{speakerSamples}, audioRate));
    const CurrentSensor& current = model_.current;
    if (current.perAmpere == 0) return readings.set(Sensor::SupplyVoltage, hpsdr::hermesSupplyVolts(status.supply));
    readings.set(Sensor::SupplyVoltage, hpsdr::paSupplyVolts(status.userAdc0));
    readings.set(Sensor::PaCurrent,
                 std::max((status.userAdc1 * 5000.0 / 4095 - current.offset) / current.perAmpere, 0.0));
}

void SideStreams::acceptMicrophone(const Sequencer::Packet& packet) {
    if (packet.rebased) {
        // The radio's watchdog fired, or it rebooted, and our repeated settings have started it again.
        if (!context_.transmitter.idle() || context_.transmitter.hostSendsCw())
            context_.transmitter.trip(Fault::Outage, "the radio has restarted");
        context_.requestRestart();
        return;
    }
    microphonePacket_ = packet.index;
    rival_.noteMicrophone(packet.index, context_.transmitter.keyed());
    // A Saturn's FIFO has kept 16 packets from when it last stopped.
    if (!model_.isFpga() && packet.index < 20) return;
    SampleBlock block{.format = WireFormat::RealBig16, .stride = 2, .count = packet.bytes.size() / 2};
    block.time = timeline_.place(packet.index * static_cast<std::int64_t>(block.count), block.count, false);
    newest_ = block.time.after(block.count);
    if (!microphone_) return;
    block.carry(*microphone_, packet.bytes.data());
    context_.deliver(block);
}

void SideStreams::acceptWideband(Wideband& wideband, ByteView packet) {
    // Numbers begin again in each frame, so only the time between them shows that two halves are of different frames.
    const std::int64_t halfAFramePeriod = context_.wanted.settings.widebandPeriodMs * 3 / 8;
    const std::uint32_t position = sequenceOf(packet);
    const bool paused =
        microphonePacket_ - std::exchange(wideband.lastMicrophonePacket, microphonePacket_) > halfAFramePeriod;
    const bool repeated = std::exchange(wideband.lastPosition, position) == position && !paused;
    if (!wideband.inUse || repeated) return;
    if (paused && position != 0) wideband.assembler.noteLoss();
    wideband.assembler.add(position, packet.subspan(4));
}

std::optional<Duration> SideStreams::catchUp(bool setsDeviceClock) {
    if (setsDeviceClock) timeline_.catchUp();
    const auto newest = std::exchange(newest_, std::nullopt);
    return newest ? std::optional(newest->instant()) : std::nullopt;
}

}  // namespace shortwave::hpsdr2
