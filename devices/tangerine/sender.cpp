#include "devices/tangerine/sender.hpp"

namespace shortwave::tangerine {

Sender::Sender(SessionContext& context, Control& control)
    : context_(context),
      control_(control),
      socket_(context.loop, {}, [](std::span<const Datagram>) {}),
      timer_(context.loop, [this] { pump(); }) {}

void Sender::configure() {
    const TransmitterState& state = context_.transmitter.state();
    const std::string command = configureTransmitter(state.hardwareRate, context_.wanted.corrected(state.frequency));
    if (!state.tuned || command == configured_) return;
    control_.command(command, "the transmit settings");
    configured_ = command;
}

void Sender::restartPacing() {
    pacedRate_ = context_.transmitter.state().hardwareRate;
    const Duration packetTime = durationOf(slots, pacedRate_);
    pacedLead_ = context_.transmitter.state().lead;
    pacer_.restart(packetTime);
    pacer_.setLead(pacedLead_);
    // The radio's queue is empty at keying, and silence must fill it, since a live writer has no samples to spare.
    // It obeys an unkey at once, so the tail outlasts all that has been sent ahead.
    context_.transmitter.setTimes(
        {.switchOver = 0ms, .switchBack = 0ms, .leadIn = pacedLead_ + packetTime + 30ms, .tail = pacedLead_ + 50ms});
}

void Sender::update() {
    if (!context_.wanted.transmit) return;
    configure();
    socket_.sendThrough(context_.found.card);
    timer_.every(4ms);
}

void Sender::pump() {
    Transmitter& transmitter = context_.transmitter;
    if (transmitter.state().hardwareRate != pacedRate_ || transmitter.state().lead != pacedLead_) restartPacing();
    pacer_.sendDue([&](const PacketTurn& turn) {
        // Samples wait for the radio's answer, which only tick() may wait for.
        if (transmitter.keyed() != radioKeyed_) return false;
        transmitter.fill(samples_, turn);
        // Time passes between bursts too, so that a timed one is keyed far enough ahead.
        if (!transmitter.keyed() || !radioKeyed_) return true;
        encodeTransmit(packet_, counter_++, samples_);
        socket_.send(context_.found.endpoint.withPort(control_.transmitPort()), packet_);
        return true;
    });
    if (transmitter.keyed() != radioKeyed_) context_.requestTick();
    if (!context_.wanted.transmit && transmitter.idle() && !radioKeyed_) timer_.cancel();
}

void Sender::tick() {
    context_.transmitter.watch();
    const bool wanted = context_.transmitter.keyed();
    if (wanted == radioKeyed_) return;
    if (wanted) {
        try {
            configure();
            context_.transmitter.entrust(control_.ordersFor("XT 0"));
            control_.command("ST 0", "to transmit");
        } catch (const Declined& refusal) {
            return context_.transmitter.trip(Fault::Outage, refusal.what());
        }
        counter_ = 0;
        restartPacing();
    } else {
        control_.command("XT 0", "to unkey");
    }
    radioKeyed_ = wanted;
    context_.heard();
}

void Sender::stop() {
    timer_.cancel();
    configured_.clear();
    if (context_.transmitter.hasKeyed()) control_.command("XT 0", "to unkey");
    radioKeyed_ = false;
}

void Sender::abandon() {
    timer_.cancel();
    configured_.clear();
    // It may still hear us, and may have obeyed a command whose answer was lost.
    if (context_.transmitter.mayBeKeyed()) control_.tell("XT 0");
    radioKeyed_ = false;
}

}  // namespace shortwave::tangerine
