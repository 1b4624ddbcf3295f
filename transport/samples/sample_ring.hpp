#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "transport/base/bytes.hpp"
#include "transport/base/interruptions.hpp"
#include "transport/base/time.hpp"
#include "transport/samples/shared_beat.hpp"

namespace shortwave {

// The samples between a radio's loop and an application, with their times and gaps. The writer never waits for
// room. Slots keep their addresses for the ring's life, and the last one freed is used first, so a reader that
// keeps up stays within the processor's cache. Samples for which a reader is waiting go straight to its own buffers.
// Any thread may call anything.
class SampleRing : Pinned {
public:
    static constexpr std::size_t slotSamples = 1024;

    struct Shape {
        std::size_t channels;
        std::size_t sampleBytes;
        // The most that setDepth() may ask for. Memory beyond the depth in use is never touched.
        std::size_t greatestDepth;
    };

    enum class Outcome { Samples, Gap, Timeout };
    struct Read {
        Outcome outcome = Outcome::Timeout;
        std::size_t count = 0;
        // Of the first sample, or of the first one missing.
        Duration time{};
        bool endsBurst = false;
        std::size_t slot = 0;
    };

    explicit SampleRing(const Shape& shape);

    [[nodiscard]] std::size_t slotCount() const { return slots_.size(); }
    [[nodiscard]] Byte* address(std::size_t slot, std::size_t channel, std::size_t sample = 0) const {
        return memory_.get() + (slot * shape_.channels + channel) * planeBytes_ + sample * shape_.sampleBytes;
    }

    // How many samples may wait to be read.
    void setDepth(std::size_t samples);
    // Whether an exactly known gap of up to a second is read as zeros.
    void setFillGaps(bool fill);
    // Drops what waits, without a gap.
    void clear();
    // Makes blocked readers return; `forGood` keeps later ones from blocking too.
    void interrupt(bool forGood);

    // Calls fill(places, done, count) for each piece, with a place for each channel. Takes all the samples or, when
    // full, none: they then become a gap.
    template <typename Fill>
    bool write(const SampleTime& first, std::size_t count, bool endsBurst, const Fill& fill) {
        const std::scoped_lock lock(mutex_);
        if (!admit(first, count)) return false;
        for (std::size_t done = 0; done < count;) {
            const std::size_t piece = extend(first.after(done), count - done, endsBurst);
            fill(std::span<void* const>(places_), done, piece);
            done += piece;
        }
        if (endsBurst) endBurst();
        return true;
    }
    // Samples are missing before the next write: this many, if that is known.
    void noteGap(std::optional<std::size_t> samples);
    // Wakes a reader whose request can now be met.
    void publish();
    // Waits until something has been written since the last clear().
    bool awaitSamples(Duration timeout);

    // Fills the request if it can within `patience`, and never reads across a gap or the end of a burst.
    // `timeout` is how long to wait if nothing at all comes. Meanwhile it takes its turns at the writer's `beat`.
    Read read(std::span<void* const> buffers, std::size_t wanted, Duration patience, Duration timeout,
              SharedBeat* beat = nullptr);
    // Lends the oldest slot, or as much of it as `most`; the addresses go to `buffers`.
    Read acquire(std::span<const void*> buffers, std::size_t most, Duration timeout, SharedBeat* beat = nullptr);
    void release(std::size_t slot);

private:
    struct Slot {
        SampleTime first;
        std::size_t filled = 0;
        std::size_t consumed = 0;
        std::size_t zerosBefore = 0;
        std::optional<Duration> gapSince;
        // Time jumps before this slot.
        bool detached = false;
        bool endsBurst = false;
        bool lent = false;
    };
    // A read in progress.
    struct Request {
        std::span<void* const> buffers;
        std::size_t wanted;
        // Its reader is woken at this count.
        std::size_t enough;
        // It leaves no channel out, so samples can be written to it, and taken back.
        bool whole;
        Read result{};
    };
    using Lock = std::unique_lock<std::mutex>;

    bool admit(const SampleTime& first, std::size_t count);
    // These return how many of the samples the places have room for.
    std::size_t extend(const SampleTime& first, std::size_t count, bool endsBurst);
    std::size_t extendRequest(const SampleTime& first, std::size_t count);
    std::size_t extendQueue(const SampleTime& first, std::size_t count, bool follows);
    Slot& pushSlot(const SampleTime& first);
    void endBurst();
    void addGap(std::optional<std::size_t> samples);

    [[nodiscard]] std::size_t queuedSlot(std::size_t position) const {
        return queue_[(head_ + position) % queue_.size()];
    }
    [[nodiscard]] bool hasNews() const;
    void takeTurn(Lock& lock, SharedBeat* beat);
    void awaitNews(Lock& lock, SharedBeat* beat, Clock::time_point deadline);
    void serve(Lock& lock, Request& request, Duration patience, Clock::time_point deadline, SharedBeat* beat);
    std::optional<Read> takeGap();
    [[nodiscard]] Duration frontTime() const;
    bool copyOut(Request& request);
    void takeBackOddSamples(Request& request);
    std::size_t takeFree();
    std::size_t popFront();

    const Shape shape_;
    const std::size_t planeBytes_;
    std::vector<Slot> slots_;
    struct Release {
        void operator()(Byte* memory) const;
    };
    const std::unique_ptr<Byte, Release> memory_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<std::size_t> free_;
    std::vector<std::size_t> queue_;
    std::size_t head_ = 0;
    std::size_t queuedSlots_ = 0;
    std::size_t queuedSamples_ = 0;
    std::size_t depth_ = 0;
    std::size_t touchedSlots_ = 0;

    std::optional<SampleTime> end_;
    std::size_t missing_ = 0;
    bool missingUnknown_ = false;
    bool dropping_ = false;
    bool fillGaps_ = false;

    std::vector<void*> places_;
    Request* request_ = nullptr;
    // Read without the lock, after each packet of a reader's turn.
    std::atomic<bool> sated_ = false;
    unsigned sleepers_ = 0;
    Interruptions interruptions_;
};

}  // namespace shortwave
