#pragma once

#include "devices/hpsdr2/aligner.hpp"
#include "devices/hpsdr2/commands.hpp"
#include "devices/run/session.hpp"
#include "transport/samples/old_run.hpp"

namespace shortwave::hpsdr2 {

// The receivers of each I/Q stream, which are switched on together so that their packets correspond. A change
// takes steps, so that other streams run on: retire(), wait until begun(), switch off, wait until quiet(), admit().
class DdcStreams : Pinned {
public:
    enum class Health { Flowing, NothingEverCame, NeedsRestart };
    struct Traffic {
        double packetsPerSecond = 0;
        double ofBusiestReceiver = 0;
    };

    DdcStreams(SessionContext& context, const Model& model);
    ~DdcStreams();

    // A new run, in which every number begins at 0. A Saturn's streams must then wait for quiet() and admit().
    void restart();
    // Stops the streams that have ended or must change. True if one of their receivers will be needed again.
    bool retire();
    // Whether each retired receiver has been heard. Until then, its silence would prove nothing.
    [[nodiscard]] bool begun() const;
    // Whether nothing still arrives from a receiver that is off.
    [[nodiscard]] bool quiet() const;
    void admit();

    [[nodiscard]] const DdcPlan& plan() const { return plan_; }
    [[nodiscard]] std::size_t pairsWanted() const;
    [[nodiscard]] Traffic traffic() const;

    // False if the packet is malformed.
    bool accept(std::size_t ddc, ByteView packet);
    // Another kind of packet has come, which shows that the link is not holding any back.
    void witness(FromPort port);
    void endBatch();
    // After the socket has been emptied; the plan may then differ. True if packets have been lost since the last call.
    bool catchUp();
    void flush();
    // Ten times a second.
    Health check();

private:
    struct Group;
    struct Consumer {
        Aligner* aligner;
        std::size_t lane;
    };
    struct Ddc {
        std::uint32_t nextNumber = 0;
        std::uint32_t latestNumber = 0;
        bool usedInThisRun = false;
        bool awaited = false;
        OldRun oldRun;
        // Whether a pair's packets begin with its second receiver. A Saturn's must be judged first.
        std::optional<bool> swapped = false;
        std::int64_t packetsJudged = 0;
        Clock::time_point lastActive;
        std::uint64_t quietAtWitnesses = 0;
    };

    void noteActive(Ddc& ddc) const;
    [[nodiscard]] bool isQuiet(const Ddc& ddc) const;
    [[nodiscard]] ChannelSet tunable(const Route& route) const;
    [[nodiscard]] ChannelSet ddcsFor(ChannelSet channels) const;
    [[nodiscard]] double rateFor(ChannelSet channels) const;
    [[nodiscard]] bool hasGroup(const Route& route) const;
    void addGroup(const Route& route);
    void rewire();
    void judgePair(std::size_t even, ByteView samples);
    [[nodiscard]] ChannelSet pairsBeingJudged() const;
    [[nodiscard]] ChannelSet beingMeasured() const;
    void splitPair(std::size_t even, std::uint32_t number, ByteView samples);

    SessionContext& context_;
    const Model& model_;
    DdcPlan plan_;
    std::vector<std::unique_ptr<Group>> groups_;
    // By channel. A stream's timeline is that of its lowest channel, and outlives a change.
    std::vector<Consumer> consumers_;
    std::vector<Timeline> timelines_;
    std::vector<Ddc> ddcs_;
    ChannelSet heardInBatch_;
    std::uint64_t witnesses_ = 0;
    bool anythingCame_ = false;
    bool lost_ = false;
};

}  // namespace shortwave::hpsdr2
