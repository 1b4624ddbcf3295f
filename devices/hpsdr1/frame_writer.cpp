#include "devices/hpsdr1/frame_writer.hpp"

#include <algorithm>

namespace shortwave::hpsdr1 {
namespace {

constexpr Duration packetTime = 2625us;

}  // namespace

FrameWriter::FrameWriter(SessionContext& context, Link& link)
    : context_(&context), link_(&link), schedule_(link.model().family) {
    // A classic radio acts on MOX up to 21 ms early. A Hermes-Lite 2 moves its relays while its whole queue is unsent.
    const Duration tail = link.model().hasLite2Gateware() ? link.lead() + 15ms : 25ms;
    context.transmitter.setTimes({.relays = 15ms, .leadIn = 20ms, .tail = tail});
}

void FrameWriter::renderFor(const hpsdr::Keying& keying) {
    keying_ = keying;
    renderRegisters(link_->model(), layout_, context_->wanted, keying, rendered_);
    schedule_.set(rendered_);
}

void FrameWriter::render() {
    renderFor(hpsdr::keyingOf(context_->transmitter));
}

void FrameWriter::sendSilent(std::span<const CommandPair> packets) {
    for (const auto& [first, second] : packets) {
        encodeFrame(frames_, first, false);
        encodeFrame(ByteSpan(frames_).subspan(frameBytes), second, false);
        sendFrames();
    }
}

void FrameWriter::sendFrames() {
    link_->send(frames_);
    queuedUntil_ = Clock::now() + std::min<Duration>(queuedTime() + packetTime, 2 * link_->lead());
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
    for (int copy = 0; copy < 2; ++copy) sendSilent(schedule_.unkeying());
}

void FrameWriter::restartPacing() {
    pacer_.restart(packetTime, link_->lead());
}

Duration FrameWriter::backlog() const {
    return link_->lead() + packetTime * static_cast<int>(schedule_.packetsOwed());
}

void FrameWriter::sendDue(std::optional<Duration> radioTime) {
    if (radioTime) pacer_.observe(*radioTime, Clock::now());
    pacer_.sendDue([this](const PacketTurn& turn) {
        sendPacket(turn);
        return true;
    });
}

void FrameWriter::sendPacket(const PacketTurn& turn) {
    const Wanted& wanted = context_->wanted;
    if (link_->model().transmits)
        context_->transmitter.fill(transmit_, context_->clock.now(turn.plays), turn.afterHole);
    if (hpsdr::keyingOf(context_->transmitter) != keying_) render();
    std::span<Sample> transmit;
    std::span<Sample> audio;
    if (keying_.keyed) {
        const auto scale = link_->model().family == Family::Atlas
                               ? static_cast<float>(hpsdr::driveAmplitude(keying_.state.driveDb))
                               : 1.0F;
        for (Sample& sample : transmit_) sample = hpsdr::limitMagnitude(sample) * scale;
        transmit = transmit_;
    }
    if (wanted.speaker) {
        fillSpeaker(wanted, audio_);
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
    }
    sendFrames();
}

}  // namespace shortwave::hpsdr1
