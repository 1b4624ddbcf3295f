#include "devices/run/frame_assembler.hpp"

#include <algorithm>

namespace shortwave {

void FrameAssembler::restart(const Shape& shape) {
    shape_ = shape;
    frame_.resize(shape.pieces * shape.pieceBytes);
    gathered_ = 0;
    end_.reset();
    dropped_ = false;
}

void FrameAssembler::noteLoss() {
    gathered_ = 0;
    dropped_ = true;
}

void FrameAssembler::add(std::size_t position, ByteView piece) {
    if (frame_.empty() || piece.size() != shape_.pieceBytes) return;
    if (position != gathered_) noteLoss();
    if (position != gathered_) return;
    std::copy(piece.begin(), piece.end(), &frame_[gathered_++ * shape_.pieceBytes]);
    if (gathered_ < shape_.pieces) return;
    gathered_ = 0;

    SampleBlock block;
    block.carry(shape_.channel, frame_.data());
    block.format = shape_.format;
    block.stride = sizeOf(shape_.format);
    block.count = frame_.size() / block.stride;

    block.beginsBurst = true;
    block.endsBurst = true;
    block.lostBefore = std::exchange(dropped_, false) ? block.count : 0;
    // No frame says when it was captured, so its arrival has to do.
    block.time = {std::max(context_->clock.now(), end_ ? end_->instant() : Duration{}), shape_.rate, 0};
    end_ = block.time.after(block.count);
    context_->deliver(block);
}

}  // namespace shortwave
