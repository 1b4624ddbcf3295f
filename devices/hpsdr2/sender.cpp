#include "devices/hpsdr2/sender.hpp"

namespace shortwave::hpsdr2 {

Sender::Sender(SessionContext& context, const Model& model, UdpSocket& socket)
    : context_(context), model_(model), socket_(socket) {}

void Sender::followLead() {
    const Duration lead = context_.transmitter.state().lead;
    transmitPacer_.setLead(lead);
    // The radio obeys a command at once, while samples wait in its queue, which fills during the switch-over.
    context_.transmitter.setTimes({.switchOver = lead + 15ms, .tail = lead + 20ms});
}

// A firewall or NAT admits only ports that we have sent to. Nothing listens on these, or takes an empty datagram.
void Sender::openWayFor(ChannelSet ddcs, unsigned wideband) {
    const Endpoint radio = context_.found.endpoint;
    const auto knock = [&](FromPort port, std::size_t offset) {
        socket_.send(radio.withPort(radio.port + static_cast<unsigned>(port) + static_cast<unsigned>(offset)), {});
    };
    for (std::size_t ddc = 0; ddc < model_.receivers; ++ddc) {
        if (ddcs[ddc]) knock(FromPort::FirstDdc, ddc);
    }
    // An FPGA board sends it from the first one's port, and would take a knock at this one for audio.
    if (bitOf(wideband, 1) && !model_.isFpga()) knock(FromPort::SecondWideband, 0);
}

void Sender::entrustUnkey() {
    using Role = GuardOrders::Packet::Role;
    RunState stopped{state_.ddcs, state_.keying.unpowered()};
    const Commands off = renderCommands(model_, context_.wanted, stopped);
    // The T/R relay opens last.
    stopped.keying.keyerSending = state_.keying.keyed || state_.keying.keyerSending;
    const Commands unkeyed = renderCommands(model_, context_.wanted, stopped);
    const Endpoint radio = context_.found.endpoint;
    GuardOrders orders = context_.ordersForRadio();
    addPacket(orders, Role::Unkeys, radio.port + static_cast<unsigned>(ToPort::Transmitter), off.transmitter);
    addPacket(orders, Role::Unkeys, radio.port + static_cast<unsigned>(ToPort::HighPriority), unkeyed.highPriority);
    addPacket(orders, Role::Stops, radio.port + static_cast<unsigned>(ToPort::HighPriority), off.highPriority);
    context_.transmitter.entrust(orders);
}

void Sender::send(ToPort port, ByteSpan packet) {
    const auto offset = static_cast<unsigned>(port);
    // A General packet that did not begin with zeros would not be recognised by some simulators and clones.
    writeBig(packet, 0, 4, port == ToPort::General ? 0 : sequences_.at(offset)++);
    socket_.send(context_.found.endpoint.withPort(context_.found.endpoint.port + offset), packet);
}

hpsdr::Keying Sender::keying() const {
    hpsdr::Keying keying = hpsdr::keyingOf(context_.transmitter);
    keying.keyerSending |= keying.keyer && context_.readings.read(Sensor::PttIn) == 1;
    return keying;
}

void Sender::followKeying() {
    const hpsdr::Keying now = keying();
    if (std::exchange(state_.keying, now) != now) sendCommands(Which::Changed);
}

void Sender::sendCommands(Which which) {
    const Commands previous = std::exchange(sent_, renderCommands(model_, context_.wanted, state_));
    if (state_.keying.powered()) entrustUnkey();
    const auto sendIfDue = [&](ToPort port, auto packet, const auto& before) {
        if (packet != before) repeatsOwed_ = 2;
        if (which == Which::All || packet != before) send(port, packet);
    };
    sendIfDue(ToPort::General, sent_.general, previous.general);
    sendIfDue(ToPort::Receivers, sent_.receivers, previous.receivers);
    sendIfDue(ToPort::Transmitter, sent_.transmitter, previous.transmitter);
    sendIfDue(ToPort::HighPriority, sent_.highPriority, previous.highPriority);
}

void Sender::sendStopped(const DdcPlan& ddcs) {
    // Relays stay as they are for a radio that may be sending.
    state_ = {ddcs, context_.transmitter.mayBeKeyed() ? state_.keying.unpowered()
                                                      : hpsdr::Keying{context_.transmitter.state()}};
    sendCommands(Which::All);
    LongPacket again = sent_.highPriority;
    send(ToPort::HighPriority, again);
}

void Sender::sendRun(unsigned wideband) {
    transmitPacer_.restart(durationOf(transmitSamples, transmitRate));
    followLead();
    speakerPacer_.restart(durationOf(speakerSamples, audioRate));
    // Three quarters of the smallest queue.
    speakerPacer_.setLead(30ms);
    state_.keying = {context_.transmitter.state()};
    openWayFor(state_.ddcs.enabled, wideband);
    state_.run = true;
    state_.wideband = wideband;
    sendCommands(Which::All);
}

void Sender::update(const DdcPlan& ddcs, unsigned wideband) {
    openWayFor(ddcs.enabled & ~state_.ddcs.enabled, wideband & ~state_.wideband);
    followLead();
    state_ = {ddcs, keying(), true, wideband};
    sendCommands(Which::Changed);
}

void Sender::repeat() {
    state_.keying = keying();
    // In case one was lost, or the way has been closed again.
    if (ticks_ % 8 == 3) openWayFor(state_.ddcs.enabled, state_.wideband);
    if (++ticks_ % 2 == 0) return sendCommands(Which::All);
    sendCommands(Which::Changed);
    LongPacket again = sent_.highPriority;
    send(ToPort::HighPriority, again);
}

bool Sender::streaming() const {
    return context_.wanted.transmit || context_.wanted.speaker || context_.transmitter.keyerChosen() ||
           !context_.transmitter.idle();
}

void Sender::sendDue(std::optional<Duration> radioTime) {
    if (radioTime) {
        const auto now = Clock::now();
        transmitPacer_.observe(*radioTime, now);
        speakerPacer_.observe(*radioTime, now);
    }
    const bool owed = repeatsOwed_ != 0;
    if (owed) --repeatsOwed_;
    followKeying();
    if (context_.wanted.transmit || !context_.transmitter.idle())
        transmitPacer_.sendDue([this](const PacketTurn& turn) { return sendTransmitPacket(turn); });
    if (context_.wanted.speaker) speakerPacer_.sendDue([this](const PacketTurn&) { return sendSpeakerPacket(); });
    if (owed) sendCommands(Which::All);
}

bool Sender::sendTransmitPacket(const PacketTurn& turn) {
    std::array<Sample, transmitSamples> samples;
    context_.transmitter.fill(samples, turn);
    followKeying();
    // Between bursts the radio's queue is left to run empty on a zero, which undoes any loss or backlog in it.
    if (context_.transmitter.idle()) return false;
    LongPacket packet{};
    if (state_.keying.keyed) encodeTransmit(packet, samples);
    send(ToPort::TransmitSamples, packet);
    return true;
}

bool Sender::sendSpeakerPacket() {
    std::array<Sample, speakerSamples> samples;
    fillSpeaker(context_.speaker, samples);
    SpeakerPacket packet{};
    encodeSpeaker(packet, samples);
    send(ToPort::Speaker, packet);
    return true;
}

}  // namespace shortwave::hpsdr2
