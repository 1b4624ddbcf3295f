#pragma once

#include <memory>
#include <optional>

#include "devices/sample_sink.hpp"
#include "transport/samples/sequencer.hpp"

namespace shortwave::hpsdr2 {

// Joins channels that arrive in separate packets. It passes on only the samples that every channel has, so a packet
// that one channel loses becomes the same gap in all.
class Aligner : Pinned {
public:
    struct Channel {
        std::size_t channel;
        // The number that its first packet will carry; without one, that of the first to come.
        std::optional<std::uint32_t> firstNumber;
        std::size_t samplesPerPacket;
        // That number counts on from an earlier use, whose last packets may have been lost. Then only a first packet
        // that has it shows where the channel begins.
        bool firstNumberIsAGuess = false;
    };
    enum class Lifetime { ThisCall, ThisBatch };
    // The block lacks only its time. `index` counts lost samples too.
    using Handler = std::function<void(SampleBlock& block, std::int64_t index)>;

    Aligner(std::span<const Channel> channels, Handler handler);
    ~Aligner();

    // `lane` is the channel's position in the list. Samples that last the batch are not copied unless they must wait.
    void push(std::size_t lane, std::uint32_t number, ByteView samples, Lifetime lifetime);
    void endBatch();
    // From now on, takes each lane's sample n + lag for sample n. What is waiting is dropped.
    void removeLags(std::span<const std::int64_t> lags);
    [[nodiscard]] std::size_t lanes() const { return lanes_.size(); }
    // No late packet will come any more.
    void flush();

    // A channel's numbers went backwards or belied the guess, so nothing relates it to the others any more. No block
    // follows.
    [[nodiscard]] bool broken() const { return broken_; }
    void giveUp() { broken_ = true; }

private:
    struct Lane;

    void enqueue(Lane& lane, const Sequencer::Packet& packet);
    void emitCommon();

    std::vector<std::unique_ptr<Lane>> lanes_;
    Handler handler_;
    SampleBlock block_;
    const Byte* lastsTheBatch_ = nullptr;
    std::size_t emptyLanes_;
    std::int64_t position_ = 0;
    bool broken_ = false;
};

}  // namespace shortwave::hpsdr2
