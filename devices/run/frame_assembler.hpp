#pragma once

#include "devices/run/session.hpp"

namespace shortwave {

// Gathers wideband frames, each an unbroken capture of the converter, and delivers only whole ones.
class FrameAssembler {
public:
    struct Shape {
        std::size_t channel = 0;
        WireFormat format = WireFormat::RealLittle16;
        double rate = 1;
        std::size_t pieces = 1;
        std::size_t pieceBytes = 0;
    };

    explicit FrameAssembler(SessionContext& context) : context_(&context) {}

    void restart(const Shape& shape);
    // `position` counts the pieces of a frame from 0.
    void add(std::size_t position, ByteView piece);
    // Pieces went missing, perhaps as many as make up whole frames.
    void noteLoss();

private:
    SessionContext* context_;
    Shape shape_;
    Bytes frame_;
    std::size_t gathered_ = 0;
    std::optional<SampleTime> end_;
    bool dropped_ = false;
};

}  // namespace shortwave
