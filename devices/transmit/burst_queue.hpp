#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "transport/base/interruptions.hpp"
#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave {

struct BurstEvent {
    enum class Kind { Ended, Underflow, Late, Latched };
    Kind kind;
    Duration time;
};

// The samples between an application that writes and a radio's loop, with the bounds of their bursts, and the
// events that go back. The loop's calls never wait.
class BurstQueue : Pinned {
public:
    enum class Room { Ready, Timeout, Latched };
    struct Front {
        std::optional<Duration> start;
    };
    struct Taken {
        std::size_t count = 0;
        bool endedBurst = false;
    };

    // The writer's side.

    // Writers wait while this many samples are queued.
    void setDepth(std::size_t samples);
    Room awaitRoom(Duration timeout);
    // `start` counts only on a burst's first samples.
    void push(std::span<const Sample> samples, std::optional<Duration> start);
    // Also lifts the latch.
    void endBurst();
    [[nodiscard]] bool burstIsOpen();
    // Until everything that is due by `horizon` has gone out and the key is up.
    void awaitSent(Duration horizon, Duration timeout);
    // Drops the samples, and leaves the latch as it is.
    void dropBursts();
    void clear();
    std::optional<BurstEvent> awaitEvent(Duration timeout);
    // Makes blocked callers return; `forGood` keeps later ones from blocking too.
    void interrupt(bool forGood);

    // The loop's side.

    std::optional<Front> front();
    Taken take(std::span<Sample> out);
    // Drops the oldest burst, and whatever of it has yet to be written.
    void dropBurst();
    // Ends the oldest burst for a writer that has stopped. False if more has just come.
    bool closeStarvedBurst();
    // Drops everything. A writer in the middle of a burst is refused until it ends that burst.
    void latch();
    // While the link is down, any write latches.
    void setLinkUp(bool up);
    void setKeyed(bool keyed);
    void report(BurstEvent event);

private:
    struct Burst {
        std::optional<Duration> start;
        std::size_t waiting = 0;
        bool ended = false;
    };
    enum class Writer { BetweenBursts, InBurst, InDroppedBurst, Latched };

    void consume(std::size_t count);
    void dropAll();

    std::mutex mutex_;
    std::condition_variable progress_;
    std::condition_variable reported_;
    std::vector<Sample> samples_;
    std::size_t head_ = 0;
    std::size_t depth_ = 0;
    std::vector<Burst> bursts_;
    std::vector<BurstEvent> events_;
    Writer writer_ = Writer::BetweenBursts;
    bool linkUp_ = true;
    bool keyed_ = false;
    Interruptions interruptions_;
};

}  // namespace shortwave
