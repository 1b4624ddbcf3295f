#include "devices/hpsdr1/frame_reader.hpp"

namespace shortwave::hpsdr1 {

FrameReader::FrameReader(SessionContext& context, const Model& model, std::optional<std::size_t> microphone)
    : context_(&context), model_(&model), microphone_(microphone), timeline_(context.clock) {}

void FrameReader::restart(const Layout& layout) {
    layout_ = layout;
    block_ = {.format = receiveFormat, .stride = rowBytes(layout.receivers), .count = rowsPerFrame(layout.receivers)};
    timeline_.restart(layout.rate, static_cast<double>(2 * sequenceModulus * block_.count));
    windowStart_.reset();
    suspicions_ = 0;
}

void FrameReader::accept(std::int64_t index, bool rebased, ByteView frame) {
    const ByteView rows = frame.subspan(frameHeaderBytes);
    newestIndex_ = index * static_cast<std::int64_t>(block_.count);
    block_.time = timeline_.place(newestIndex_, block_.count, rebased);
    block_.interleave(rows.data(), layout_.receivers);
    context_->deliver(block_);
    if (microphoneInUse_) deliverMicrophone(rows);
    noteStatus(decodeStatus(frame));
}

// Each microphone sample is repeated to make up the receive rate.
void FrameReader::deliverMicrophone(ByteView rows) {
    const auto repeats = static_cast<std::size_t>(layout_.rate / audioRate);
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
    if (status.slot < slots_.size()) slots_.at(status.slot) = status;
    if (status.slot == 0) readings.noteOverload(bitOf(status.value, 24));
    if (status.slot == 4) readings.noteOverload(bitOf(status.value, 24) || bitOf(status.value, 16));
}

void FrameReader::reportMeters() {
    const auto& [general, forward, reverse, supply] = slots_;
    if (!general || !forward || !reverse) return;
    Readings& readings = context_->readings;
    readings.inputLines = general->c1() >> 1U & 15U;
    // An Ozy's couplers are read over I2C.
    if (!model_->onUsb) {
        hpsdr::reportPower(model_->coupler, {forward->secondReading(), reverse->firstReading()},
                           context_->transmitter.state().frequency, readings);
    }
    if (model_->meters == Meters::HermesLite2) {
        constexpr double voltsPerStep = 3.26 / 4096;
        readings.set(Sensor::Temperature, (voltsPerStep * forward->firstReading() - 0.5) * 100);
        readings.set(Sensor::PaCurrent, voltsPerStep * reverse->secondReading() / 50 / 0.04 * 1.27);
    } else if (model_->meters == Meters::OrionMk2 && supply) {
        readings.set(Sensor::SupplyVoltage, hpsdr::paSupplyVolts(reverse->secondReading()));
        readings.set(Sensor::PaCurrent, std::max(0.0101725 * supply->firstReading() - 3, 0.0));
    } else if (model_->meters == Meters::Hermes && supply) {
        readings.set(Sensor::SupplyVoltage, hpsdr::hermesSupplyVolts(supply->secondReading()));
    }
}

// Some gateware has only one rate, and nothing on the wire says so.
void FrameReader::checkRate() {
    constexpr Duration window = 400ms;
    constexpr unsigned windowsToBeSure = 3;
    const auto now = Clock::now();
    if (suspicions_ >= windowsToBeSure || (windowStart_ && now - *windowStart_ < window)) return;
    const auto samples = static_cast<double>(newestIndex_ - std::exchange(windowIndex_, newestIndex_));
    const auto since = std::exchange(windowStart_, now);
    if (!since) return;

    const double measured = std::max(samples, 1.0) / toSeconds(now - *since);
    const double standard = audioRate * std::exp2(std::round(std::log2(measured / audioRate)));
    const bool clearlyOther = standard != layout_.rate && std::abs(measured / standard - 1) < 0.1;
    const bool asBefore = std::exchange(suspectedRate_, standard) == standard;
    suspicions_ = clearlyOther ? (asBefore ? suspicions_ : 0) + 1 : 0;
    if (suspicions_ < windowsToBeSure) return;
    log::warning(
        "asked for {} S/s, but the radio sends {} S/s, so frequencies will be wrong; its gateware may have only that "
        "rate",
        layout_.rate, standard);
}

std::optional<Duration> FrameReader::finishBatch() {
    const auto newest = timeline_.catchUp();
    if (!newest) return std::nullopt;
    context_->heard();
    context_->publish();
    reportMeters();
    checkRate();
    return newest;
}

}  // namespace shortwave::hpsdr1
