#include "devices/rfspace/sample_reader.hpp"

#include "devices/rfspace/wire.hpp"

namespace shortwave::rfspace {

void SampleReader::restart(const Plan& plan, double rate, std::size_t pieceBytes, std::size_t piecesPerCapture) {
    plan_ = plan;
    rate_ = rate;
    captureLength_ = static_cast<std::int64_t>(piecesPerCapture);
    block_ = {.format = plan.format, .stride = plan.lanes.size() * sizeOf(plan.format)};
    block_.count = pieceBytes / block_.stride;
    timeline_.restart(rate, static_cast<double>(sequenceModulus * block_.count));
    const bool interrupted = pieces_ != 0;
    if (isReal(plan.format)) assembler_.restart({plan.lanes.front(), plan.format, rate, piecesPerCapture, pieceBytes});
    if (interrupted) assembler_.noteLoss();
    samplesOwed_ = interrupted ? block_.count : 0;
    pieces_ = piecesPublished_ = captures_ = 0;
    nextIndex_ = 0;
    captureStart_.reset();
    held_.clear();
}

void SampleReader::lay(ByteView piece) {
    for (std::size_t lane = 0; lane < plan_.lanes.size(); ++lane)
        block_.carry(plan_.lanes[lane], &piece[lane * sizeOf(plan_.format)]);
}

void SampleReader::accept(std::int64_t index, bool rebased, ByteView piece) {
    ++pieces_;
    if (plan_.capture != Capture::Continuous) return acceptCaptured(index, rebased, piece);
    lay(piece);
    block_.time = timeline_.place(index * static_cast<std::int64_t>(block_.count), block_.count, rebased);
    lost_ = lost_ || timeline_.followsLoss();
    context_->deliver(block_);
}

void SampleReader::acceptCaptured(std::int64_t index, bool rebased, ByteView piece) {
    // Only the count tells where a capture ends, and that is no longer known.
    if (rebased) return context_->requestRestart();
    const std::int64_t missing = index - nextIndex_;
    if (captureLength_ == 0 && !held_.empty()) deliverCaptured(nextIndex_ - 1, false, held_);
    nextIndex_ = index + 1;
    lost_ = lost_ || missing != 0;

    const std::int64_t start = captureLength_ != 0 ? index - index % captureLength_ : 0;
    if (isOnce(plan_.capture) && start != 0) {
        // A NetSDR repeats until it is stopped.
        captures_ = 1;
        return;
    }
    const bool last = index - start == captureLength_ - 1;
    if (last) ++captures_;
    if (isReal(plan_.format)) {
        if (missing != 0) assembler_.noteLoss();
        return assembler_.add(static_cast<std::size_t>(index - start), piece);
    }
    if (std::exchange(captureStart_, start) != start) {
        block_.beginsBurst = true;
        samplesOwed_ += static_cast<std::size_t>(std::max<std::int64_t>(missing, 0)) * block_.count;
        // Nothing says when it was captured, so its arrival has to do.
        block_.time = {std::max(context_->clock.now(), captureEnd_ ? captureEnd_->instant() : Duration{}), rate_, 0};
    }
    if (captureLength_ != 0) return deliverCaptured(index - start, last, piece);
    held_.assign(piece.begin(), piece.end());
}

void SampleReader::deliverCaptured(std::int64_t position, bool last, ByteView piece) {
    lay(piece);
    block_.time.index = position * static_cast<std::int64_t>(block_.count);
    block_.endsBurst = last;
    block_.lostBefore = std::exchange(samplesOwed_, 0);
    captureEnd_ = block_.time.after(block_.count);
    context_->deliver(block_);
    block_.beginsBurst = false;
}

void SampleReader::endTriggeredCapture() {
    if (held_.empty()) return;
    deliverCaptured(nextIndex_ - 1, true, held_);
    context_->publish();
    held_.clear();
    captureStart_.reset();
    nextIndex_ = 0;
}

bool SampleReader::finishBatch() {
    if (std::exchange(piecesPublished_, pieces_) == pieces_) return false;
    timeline_.catchUp();
    context_->heard();
    context_->publish();
    return std::exchange(lost_, false);
}

}  // namespace shortwave::rfspace
