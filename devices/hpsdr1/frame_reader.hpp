#pragma once

#include "devices/hpsdr1/registers.hpp"
#include "devices/run/session.hpp"

namespace shortwave::hpsdr1 {

// Turns the radio's frames into blocks of samples and into readings.
class FrameReader {
public:
    FrameReader(SessionContext& context, const Model& model, std::optional<std::size_t> microphone);

    void restart(const Layout& layout);
    void follow(const Wanted& wanted) { microphoneInUse_ = wanted.uses(microphone_); }
    void accept(std::int64_t index, bool rebased, ByteView frame);
    // The end of a batch. Gives the time of the newest sample, if any came.
    std::optional<Duration> finishBatch();

    // The latest answer to a request of ours.
    std::optional<Status> answer;

private:
    void deliverMicrophone(ByteView rows);
    void noteStatus(const Status& status);
    void reportMeters();
    void checkRate();

    SessionContext* context_;
    const Model* model_;
    std::optional<std::size_t> microphone_;
    bool microphoneInUse_ = false;
    Layout layout_;
    Timeline timeline_;
    SampleBlock block_;
    std::array<std::optional<Status>, 4> slots_;

    std::int64_t newestIndex_ = 0;
    std::int64_t windowIndex_ = 0;
    std::optional<Clock::time_point> windowStart_;
    double suspectedRate_ = 0;
    unsigned suspicions_ = 0;
};

}  // namespace shortwave::hpsdr1
