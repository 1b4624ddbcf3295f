#include "devices/hpsdr2/sender.hpp"

namespace shortwave::hpsdr2 {

Sender::Sender(SessionContext& context, const Model& model, UdpSocket& socket)
    : context_(context), model_(model), socket_(socket) {
    // The tail outlasts the longest of the radios' queues.
    context.transmitter.setTimes({.relays = 15ms, .leadIn = 20ms, .tail = 30ms});
}

void Sender::send(ToPort port, ByteSpan packet) {
    const auto offset = static_cast<unsigned>(port);
    // A General packet that did not begin with zeros would not be recognised by some simulators and clones.
    writeBig(packet, 0, 4, port == ToPort::General ? 0 : sequences_.at(offset)++);
    socket_.send(context_.found.endpoint.withPort(context_.found.endpoint.port + offset), packet);
}

hpsdr::Keying Sender::keying() const {
    hpsdr::Keying keying = hpsdr::keyingOf(context_.transmitter);
    keying.keyerSending = keying.keyer && context_.readings.read(Sensor::PttIn) == 1;
    return keying;
}

void Sender::followKeying() {
    const hpsdr::Keying now = keying();
    if (std::exchange(state_.keying, now) != now) sendCommands(Which::Changed);
}

void Sender::sendCommands(Which which) {
    const Commands previous = std::exchange(sent_, renderCommands(model_, context_.wanted, state_));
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
    state_ = {ddcs, {context_.transmitter.state()}};
    sendCommands(Which::All);
    LongPacket again = sent_.highPriority;
    send(ToPort::HighPriority, again);
}

void Sender::sendRun(unsigned wideband) {
    // 2160 samples, which is mid-way in the smallest queue, and three quarters of the smallest speaker queue.
    transmitPacer_.restart(durationOf(transmitSamples, transmitRate), 11250us);
    speakerPacer_.restart(durationOf(speakerSamples, audioRate), 30ms);
    state_.run = true;
    state_.wideband = wideband;
    sendCommands(Which::All);
}

void Sender::update(const DdcPlan& ddcs, unsigned wideband) {
    state_ = {ddcs, keying(), true, wideband};
    sendCommands(Which::Changed);
}

void Sender::repeat() {
    state_.keying = keying();
    if (++ticks_ % 2 == 0) return sendCommands(Which::All);
    sendCommands(Which::Changed);
    LongPacket again = sent_.highPriority;
    send(ToPort::HighPriority, again);
}

bool Sender::streaming() const {
    return context_.wanted.transmit || context_.wanted.speaker || !context_.transmitter.idle();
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
    context_.transmitter.fill(samples, context_.clock.now(turn.plays), turn.afterHole);
    followKeying();
    // Between bursts the radio's queue is left to run empty on a zero, which undoes any loss or backlog in it.
    if (context_.transmitter.idle()) return false;
    LongPacket packet{};
    if (state_.keying.keyed) {
        for (Sample& sample : samples) sample = hpsdr::limitMagnitude(sample);
        encodeTransmit(packet, samples);
    }
    send(ToPort::TransmitSamples, packet);
    return true;
}

bool Sender::sendSpeakerPacket() {
    std::array<Sample, speakerSamples> samples;
    fillSpeaker(context_.wanted, samples);
    SpeakerPacket packet{};
    encodeSpeaker(packet, samples);
    send(ToPort::Speaker, packet);
    return true;
}

}  // namespace shortwave::hpsdr2
