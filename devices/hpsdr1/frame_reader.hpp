#pragma once

#include "devices/hpsdr/protection.hpp"
#include "devices/hpsdr1/pace_meter.hpp"
#include "devices/hpsdr1/registers.hpp"
#include "devices/run/session.hpp"

namespace shortwave::hpsdr1 {

// Turns the radio's frames into blocks of samples and into readings.
class FrameReader {
public:
    FrameReader(SessionContext& context, const Model& model, hpsdr::Protection& protection);

    void restart(const Layout& layout);
    // That channel, if it is in use.
    void selectMicrophone(std::optional<std::size_t> microphone) { microphone_ = microphone; }
    void accept(std::int64_t index, bool rebased, ByteView frame);
    // The end of a batch. Gives the time of the newest sample, if any came.
    std::optional<Duration> finishBatch();

    // The rate at which the radio sends when it is asked for this one, as far as that is known.
    [[nodiscard]] double paceAt(double asked) const { return paces_.contains(asked) ? paces_.at(asked) : asked; }
    // Any thread.
    [[nodiscard]] double highestPace() const { return highestPace_; }
    // Nothing is delivered while a rate that the radio may lack has yet to show.
    [[nodiscard]] bool awaitsPace() const { return awaitsPace_; }

    [[nodiscard]] bool hasStatus() const { return slots_[0] && slots_[1] && slots_[2]; }

    // The latest answer to a request of ours.
    std::optional<Status> answer;

private:
    void deliverMicrophone(ByteView rows);
    void noteStatus(const Status& status);
    void noteQueue(bool ranEmpty);
    void reportMeters(Duration time);
    void reportAtlasVersions();
    void checkPace();
    void settlePace(double pace);

    SessionContext* context_;
    const Model* model_;
    hpsdr::Protection* protection_;
    // A Hermes-Lite 2's queue counts as empty until it has filled for a burst.
    bool queueHasFilled_ = false;
    std::optional<std::size_t> microphone_;
    Layout layout_;
    Timeline timeline_;
    SampleBlock block_;
    std::array<std::optional<Status>, 5> slots_;
    std::array<unsigned, 5> atlasVersions_{};

    std::int64_t newestIndex_ = 0;
    PaceMeter paceMeter_;
    std::map<double, double> paces_;
    std::atomic<double> highestPace_ = std::numeric_limits<double>::max();
    bool awaitsPace_ = false;
};

}  // namespace shortwave::hpsdr1
