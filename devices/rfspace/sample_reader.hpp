#pragma once

#include "devices/rfspace/plan.hpp"
#include "devices/run/frame_assembler.hpp"

namespace shortwave::rfspace {

// Turns a radio's packets or blocks, already in order, into blocks with times and the bounds of their captures.
class SampleReader {
public:
    explicit SampleReader(SessionContext& context)
        : context_(&context), timeline_(context.clock), assembler_(context) {}

    // `piecesPerCapture` is 0 where only a trigger bounds a capture.
    void restart(const Plan& plan, double rate, std::size_t pieceBytes, std::size_t piecesPerCapture);
    // `index` counts lost pieces too, unless `rebased`.
    void accept(std::int64_t index, bool rebased, ByteView piece);
    // The trigger has ended a capture. The next piece begins another.
    void endTriggeredCapture();
    // The end of a batch. True if samples were lost in it.
    bool finishBatch();

    // How overdue the next piece of a continuous stream is.
    [[nodiscard]] Duration lag() const {
        return pieces_ == 0 ? Duration{} : context_->clock.now() - block_.time.after(2 * block_.count).instant();
    }
    // Since restart().
    [[nodiscard]] std::size_t pieces() const { return pieces_; }
    [[nodiscard]] std::size_t captures() const { return captures_; }

private:
    void lay(ByteView piece);
    void acceptCaptured(std::int64_t index, bool rebased, ByteView piece);
    void deliverCaptured(std::int64_t position, bool last, ByteView piece);

    SessionContext* context_;
    Timeline timeline_;
    FrameAssembler assembler_;
    Plan plan_;
    double rate_ = 1;
    std::int64_t captureLength_ = 0;
    SampleBlock block_;
    std::size_t pieces_ = 0;
    std::size_t piecesPublished_ = 0;
    std::size_t captures_ = 0;
    bool lost_ = false;

    std::int64_t nextIndex_ = 0;
    // The first index of the capture under way.
    std::optional<std::int64_t> captureStart_;
    std::optional<SampleTime> captureEnd_;
    std::size_t samplesOwed_ = 0;
    // The newest piece of a triggered capture, which may prove to be its last.
    Bytes held_;
};

}  // namespace shortwave::rfspace
