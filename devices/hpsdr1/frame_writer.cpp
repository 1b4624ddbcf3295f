#include "devices/hpsdr1/frame_writer.hpp"

#include <algorithm>

namespace shortwave::hpsdr1 {
namespace {

constexpr Duration packetTime = 2625us;

PacketFrames silentFrames(const CommandPair& commands) {
    PacketFrames frames{};
    encodeFrame(frames, commands[0], false);
    encodeFrame(ByteSpan(frames).subspan(frameBytes), commands[1], false);
    return frames;
}

KeyingTimes timesFor(const Model& model, const Wanted& wanted) {
    // A classic radio acts on MOX up to 21 ms early.
    if (!model.hasLite2Gateware()) return {};
    // This one obeys a register at once, while its whole queue is unsent. After the last MOX it sends on for its
    // latency and hang time, and a burst that began within them would play from an empty queue.
    const Duration lead = wanted.tuning.transmitter.lead;
    return {.switchBack = lead + std::chrono::milliseconds(wanted.settings.pttHangMs) + 15ms, .tail = lead + 15ms};
}

}  // namespace

FrameWriter::FrameWriter(SessionContext& context, Link& link)
    : context_(&context), link_(&link), schedule_(link.model().family) {}

hpsdr::Keying FrameWriter::keying() const {
    hpsdr::Keying keying = hpsdr::keyingOf(context_->transmitter);
    // A microphone's PTT keys most boards by itself. There is no drive then, but the filters follow.
    keying.standsBy = keying.standsBy || (keying.state.tuned && context_->readings.read(Sensor::PttIn) == 1);
    return keying;
}

void FrameWriter::entrustUnkey() {
    renderRegisters(link_->model(), layout_, context_->wanted, keying_.unpowered(), rendered_);
    std::vector<PacketFrames> packets;
    for (const CommandPair& commands : unkeying(link_->model().family, rendered_))
        packets.push_back(silentFrames(commands));
    context_->transmitter.entrust(link_->ordersFor(packets));
}

void FrameWriter::renderFor(const hpsdr::Keying& keying) {
    keying_ = keying;
    renderRegisters(link_->model(), layout_, context_->wanted, keying, rendered_);
    schedule_.set(rendered_);
    if (keying.powered()) entrustUnkey();
    pacer_.setLead(lead());
    context_->transmitter.setTimes(timesFor(link_->model(), context_->wanted));
}

void FrameWriter::render() {
    renderFor(keying());
}

void FrameWriter::sendSilent(std::span<const CommandPair> packets) {
    for (const CommandPair& commands : packets) {
        frames_ = silentFrames(commands);
        sendFrames();
    }
}

void FrameWriter::sendFrames() {
    link_->send(frames_);
    queuedUntil_ = Clock::now() + std::min<Duration>(queuedTime() + packetTime, 2 * lead());
}

void FrameWriter::sendAll(const Layout& layout) {
    if (layout.rate > link_->model().surestRate) {
        // A radio that ignores the rate stays at the one before, which should be its best.
        layout_ = {layout.receivers, link_->model().surestRate};
        renderFor({context_->transmitter.state()});
        sendSilent(std::span<const CommandPair>(schedule_.everything()).first(2));
    }
    layout_ = layout;
    renderFor({context_->transmitter.state()});
    sendSilent(schedule_.everything());
}

void FrameWriter::sendUnkey() {
    renderFor(keying_.unpowered());
    for (int copy = 0; copy < 2; ++copy) sendSilent(unkeying(link_->model().family, rendered_));
}

void FrameWriter::restartPacing() {
    pacer_.restart(packetTime);
}

// A classic radio's registers wait in the same queue, so it is kept short while nothing is to be played.
Duration FrameWriter::lead() const {
    const Wanted& wanted = context_->wanted;
    const bool plays = wanted.transmit || wanted.speaker || link_->model().hasLite2Gateware();
    return plays ? wanted.tuning.transmitter.lead : 22ms;
}

Duration FrameWriter::backlog() const {
    return lead() + packetTime * static_cast<int>(schedule_.packetsOwed());
}

void FrameWriter::sendDue(std::optional<Duration> radioTime) {
    if (radioTime) pacer_.observe(*radioTime, Clock::now());
    if (link_->model().hasLite2Gateware() && !keying_.keyed) pacer_.forgive(Clock::now());
    pacer_.sendDue([this](const PacketTurn& turn) {
        sendPacket(turn);
        return true;
    });
}

void FrameWriter::sendPacket(const PacketTurn& turn) {
    const Wanted& wanted = context_->wanted;
    if (wanted.transmit || !context_->transmitter.idle()) context_->transmitter.fill(transmit_, turn);
    if (keying() != keying_) render();
    std::span<Sample> transmit;
    std::span<Sample> audio;
    if (keying_.keyed) {
        const auto scale = link_->model().family == Family::Atlas
                               ? static_cast<float>(hpsdr::driveAmplitude(keying_.state.driveDb))
                               : 1.0F;
        for (Sample& sample : transmit_) sample *= scale;
        transmit = transmit_;
    }
    if (wanted.speaker) {
        fillSpeaker(context_->speaker, audio_);
        audio = audio_;
    }
    const CommandPair commands = schedule_.next(keying_.keyed);
    for (std::size_t half = 0; half < 2; ++half) {
        const ByteSpan frame = ByteSpan(frames_).subspan(half * frameBytes, frameBytes);
        const auto halfOf = [half](std::span<Sample> rows) {
            return rows.subspan(half * rows.size() / 2, rows.size() / 2);
        };
        encodeFrame(frame, commands.at(half), keying_.keyed);
        encodeRows(frame, halfOf(transmit), halfOf(audio));
        if (keying_.keys.any()) encodeKeys(frame, keying_.keys.key, keying_.keys.dot, keying_.keys.dash);
    }
    sendFrames();
}

}  // namespace shortwave::hpsdr1
