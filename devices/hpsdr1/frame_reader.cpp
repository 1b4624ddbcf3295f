#include "devices/hpsdr1/frame_reader.hpp"

namespace shortwave::hpsdr1 {

FrameReader::FrameReader(SessionContext& context, const Model& model, hpsdr::Protection& protection)
    : context_(&context), model_(&model), protection_(&protection), timeline_(context.clock) {}

void FrameReader::restart(const Layout& layout) {
    layout_ = layout;
    slots_ = {};
    block_ = {.format = receiveFormat, .stride = rowBytes(layout.receivers), .count = rowsPerFrame(layout.receivers)};
    timeline_.restart(paceAt(layout.rate), static_cast<double>(2 * sequenceModulus * block_.count));
    awaitsPace_ = layout.rate > model_->surestRate && !paces_.contains(layout.rate);
    paceMeter_ = awaitsPace_ ? PaceMeter(70ms) : PaceMeter();
}

void FrameReader::settlePace(double pace) {
    const double asked = layout_.rate;
    paces_[asked] = pace;
    highestPace_ = std::numeric_limits<double>::max();
    for (const auto& [rate, sent] : paces_) {
        if (sent < rate) highestPace_ = std::min<double>(highestPace_, sent);
    }
    if (pace != asked) {
        log::write(
            awaitsPace_ ? log::Level::Info : log::Level::Warning,
            fmt::format("asked for {} S/s, but the radio sends {} S/s; going by that from here on", asked, pace));
    }
    restart(layout_);
}

void FrameReader::accept(std::int64_t index, bool rebased, ByteView frame) {
    const ByteView rows = frame.subspan(frameHeaderBytes);
    newestIndex_ = index * static_cast<std::int64_t>(block_.count);
    if (awaitsPace_) return;
    block_.time = timeline_.place(newestIndex_, block_.count, rebased);
    block_.interleave(rows.data(), layout_.receivers);
    context_->deliver(block_);
    if (microphone_) deliverMicrophone(rows);
    noteStatus(decodeStatus(frame));
}

// Each microphone sample is repeated to make up the receive rate.
void FrameReader::deliverMicrophone(ByteView rows) {
    const auto repeats = static_cast<std::size_t>(block_.time.rate / audioRate);
    const auto index = static_cast<std::size_t>(block_.time.index);
    const std::size_t firstRow = (repeats - index % repeats) % repeats;
    if (firstRow >= block_.count || !microphone_) return;
    SampleBlock audio{.format = WireFormat::RealBig16,
                      .stride = block_.stride * repeats,
                      .count = (block_.count - firstRow + repeats - 1) / repeats,
                      .time = {block_.time.origin, audioRate, static_cast<std::int64_t>((index + firstRow) / repeats)}};
    audio.carry(*microphone_, &rows[(firstRow + 1) * block_.stride - 2]);
    context_->deliver(audio);
}

void FrameReader::noteStatus(const Status& status) {
    Readings& readings = context_->readings;
    readings.setFlag(Sensor::PttIn, status.ptt);
    if (status.isAnswer) {
        answer = status;
        return;
    }
    readings.setFlag(Sensor::DotIn, status.dot);
    readings.setFlag(Sensor::DashIn, status.dash);
    if (status.slot < slots_.size()) slots_.at(status.slot) = status;
    if (status.slot == 0) readings.noteOverload(bitOf(status.value, 24));
    if (status.slot == 0 && model_->family == Family::HermesLite2) noteQueue(bitOf(status.value, 15));
    if (status.slot == 4) readings.noteOverload(bitOf(status.value, 24) || bitOf(status.value, 16));
}

// It is the only sign of packets that were delayed on the way.
void FrameReader::noteQueue(bool ranEmpty) {
    const bool hadFilled = std::exchange(queueHasFilled_, context_->transmitter.keyed() && !ranEmpty);
    if (hadFilled && ranEmpty) context_->transmitter.noteUnderrun();
}

void FrameReader::reportAtlasVersions() {
    const auto& general = slots_[0];
    const auto& mercuries = slots_[4];
    if (!general || !mercuries) return;
    const auto mercury = [&](unsigned board) { return mercuries->value >> (25 - 8 * board) & 0x7FU; };
    const std::array versions{general->value >> 16U & 0xFFU, mercury(1), mercury(2), mercury(3),
                              general->value >> 8U & 0xFFU};
    if (std::exchange(atlasVersions_, versions) == versions) return;
    for (const auto& [board, version] : hpsdr::atlasVersions(std::span(versions).first(4), versions.back()))
        context_->readings.noteInfo(board, version);
}

void FrameReader::reportMeters(Duration time) {
    if (model_->family == Family::Atlas && !model_->onUsb) reportAtlasVersions();
    const auto& [general, forward, reverse, supply, overloads] = slots_;
    if (!forward || !reverse) return;
    Readings& readings = context_->readings;
    if (general) protection_->noteInputs(general->c1() >> 1U & 15U);
    // An Ozy's couplers are read over I2C.
    if (!model_->onUsb)
        protection_->notePower(model_->coupler,
                               {forward->secondReading(), reverse->firstReading(), forward->firstReading()}, time);
    if (model_->meters == Meters::HermesLite2) {
        constexpr double voltsPerStep = 3.26 / 4096;
        // A Radioberry sends 0 until it has measured.
        if (forward->firstReading() != 0)
            protection_->noteTemperature((voltsPerStep * forward->firstReading() - 0.5) * 100);
        readings.set(Sensor::PaCurrent, voltsPerStep * reverse->secondReading() / 50 / 0.04 * 1.27);
    } else if (model_->meters == Meters::OrionMk2 && supply) {
        readings.set(Sensor::SupplyVoltage, hpsdr::paSupplyVolts(reverse->secondReading()));
        readings.set(Sensor::PaCurrent, std::max(0.0101725 * supply->firstReading() - 3, 0.0));
    } else if (model_->meters == Meters::Hermes && supply) {
        readings.set(Sensor::SupplyVoltage, hpsdr::hermesSupplyVolts(supply->secondReading()));
        readings.set(Sensor::UserAdc0, reverse->secondReading());
        readings.set(Sensor::UserAdc1, supply->firstReading());
    }
}

void FrameReader::checkPace() {
    const auto pace = paceMeter_.measure(newestIndex_, Clock::now());
    if (pace && (awaitsPace_ || *pace != paceAt(layout_.rate))) settlePace(*pace);
}

std::optional<Duration> FrameReader::finishBatch() {
    checkPace();
    const auto newest = timeline_.catchUp();
    if (!newest) return std::nullopt;
    context_->heard();
    context_->publish();
    reportMeters(*newest);
    return newest;
}

}  // namespace shortwave::hpsdr1
