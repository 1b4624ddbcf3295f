#include "devices/hpsdr1/frame_writer.hpp"

#include <algorithm>

namespace shortwave::hpsdr1 {
namespace {

constexpr Duration packetTime = 2625us;
constexpr unsigned copiesOfAChange = 3;

}  // namespace

FrameWriter::FrameWriter(SessionContext& context, Link& link) : context_(&context), link_(&link) {
    // A classic radio acts on MOX up to 21 ms early. A Hermes-Lite 2 moves its relays while its whole queue is unsent.
    const Duration tail = link.model().family == Family::HermesLite2 ? link.lead() + 15ms : 25ms;
    context.transmitter.setTimes({.relays = 15ms, .leadIn = 20ms, .tail = tail});
}

void FrameWriter::renderFor(const hpsdr::Keying& keying) {
    keying_ = keying;
    renderRegisters(link_->model(), layout_, context_->wanted, keying, rendered_);
    registers_.resize(rendered_.size());
    sendsOwed_.resize(rendered_.size());
    for (std::size_t i = 0; i < rendered_.size(); ++i) {
        if (std::exchange(registers_[i], rendered_[i]) != rendered_[i]) sendsOwed_[i] = copiesOfAChange;
    }
}

void FrameWriter::render() {
    renderFor(hpsdr::keyingOf(context_->transmitter));
}

void FrameWriter::sendSilent(const Command& first, const Command& second) {
    encodeFrame(frames_, first, false);
    encodeFrame(ByteSpan(frames_).subspan(frameBytes), second, false);
    sendFrames();
}

void FrameWriter::sendFrames() {
    link_->send(frames_);
    queuedUntil_ = Clock::now() + std::min<Duration>(queuedTime() + packetTime, 2 * link_->lead());
}

void FrameWriter::sendAll(const Layout& layout) {
    layout_ = layout;
    renderFor({context_->transmitter.state()});
    // The first packet goes twice, since the receiver count cannot be repaired once the radio runs.
    sendSilent(registers_.front(), registers_.front());
    for (std::size_t i = 0; i < registers_.size(); i += 2)
        sendSilent(registers_[i], registers_[(i + 1) % registers_.size()]);
    std::fill(sendsOwed_.begin(), sendsOwed_.end(), 1);
}

void FrameWriter::sendUnkey() {
    renderFor({context_->transmitter.state()});

    for (int copy = 0; copy < 4; ++copy) sendSilent(registers_[driveRegister], registers_[keyerRegister]);
}

void FrameWriter::restartPacing() {
    pacer_.restart(packetTime, link_->lead());
}

Duration FrameWriter::backlog() const {
    return link_->lead() + packetTime * (std::count(sendsOwed_.begin(), sendsOwed_.end(), copiesOfAChange) / 2 + 1);
}

void FrameWriter::sendDue(std::optional<Duration> radioTime) {
    if (radioTime) pacer_.observe(*radioTime, Clock::now());
    pacer_.sendDue([this](const PacketTurn& turn) {
        sendPacket(turn);
        return true;
    });
}

Command FrameWriter::nextCommand() {
    if (const auto command = std::exchange(once_, std::nullopt)) return *command;
    const auto urgent = std::max_element(sendsOwed_.begin(), sendsOwed_.end());
    auto chosen = static_cast<std::size_t>(urgent - sendsOwed_.begin());
    // The others take turns, so that rapid retuning of one cannot starve another.
    if (*urgent == 0 || chosen >= keyingRegisters) {
        do {
            chosen = turn_++ % registers_.size();
        } while (sendsOwed_[chosen] != *urgent);
    }
    if (*urgent != 0) --sendsOwed_[chosen];
    return registers_[chosen];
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
    for (std::size_t half = 0; half < 2; ++half) {
        const ByteSpan frame = ByteSpan(frames_).subspan(half * frameBytes, frameBytes);
        const auto halfOf = [half](std::span<Sample> rows) {
            return rows.subspan(half * rows.size() / 2, rows.size() / 2);
        };
        encodeFrame(frame, nextCommand(), keying_.keyed);
        encodeRows(frame, halfOf(transmit), halfOf(audio));
    }
    sendFrames();
}

}  // namespace shortwave::hpsdr1
