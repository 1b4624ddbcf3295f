#pragma once

#include "devices/hpsdr/protection.hpp"
#include "devices/hpsdr2/models.hpp"
#include "devices/hpsdr2/rival_watch.hpp"
#include "devices/run/frame_assembler.hpp"
#include "transport/samples/old_run.hpp"
#include "transport/samples/sequencer.hpp"

namespace shortwave::hpsdr2 {

// What a radio sends beside its receivers: status, the microphone, and wideband frames.
class SideStreams : Pinned {
public:
    SideStreams(SessionContext& context, const Model& model, const Description& description, RivalWatch& rival);

    [[nodiscard]] bool hasStatus() const { return hasStatus_; }

    void restart();
    // Returns a bit for each converter whose wideband frames are wanted.
    unsigned follow(const Wanted& wanted);
    // False if the packet is malformed.
    bool accept(FromPort port, ByteView packet);
    // The microphone runs whatever else does, so it is the radio's clock. Gives its time, if that has advanced.
    std::optional<Duration> catchUp(bool setsDeviceClock);

private:
    struct Wideband {
        FrameAssembler assembler;
        bool inUse = false;
        std::uint32_t lastPosition = 0;
        std::int64_t lastMicrophonePacket = 0;
    };

    void report(const Status& status);
    void acceptMicrophone(const Sequencer::Packet& packet);
    void acceptWideband(Wideband& wideband, ByteView packet);

    SessionContext& context_;
    const Model& model_;
    const Description& description_;
    RivalWatch& rival_;
    hpsdr::Protection protection_;
    bool hasStatus_ = false;
    std::optional<std::size_t> microphone_;
    Sequencer sequencer_;
    OldRun oldRun_;
    Timeline timeline_;
    std::int64_t microphonePacket_ = 0;
    std::optional<SampleTime> newest_;
    std::array<Wideband, 2> wideband_;
};

}  // namespace shortwave::hpsdr2
