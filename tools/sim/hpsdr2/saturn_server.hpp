#pragma once

#include <deque>

#include "tools/sim/hpsdr2/board.hpp"

namespace shortwave::sim::hpsdr2 {

// A Saturn's way from its receivers to their ports: one FIFO for all, which fills whether or not the radio runs and
// is read in large blocks, and then a buffer for each port, which is never emptied.
class SaturnServer {
public:
    static constexpr unsigned ddcs = 10;

    explicit SaturnServer(const World& world);

    // From this moment on, frames are made with these settings.
    void follow(const Board& board, Clock::time_point time);
    // When the FIFO next holds a block.
    [[nodiscard]] Clock::time_point nextBlock() const;
    void readBlock();
    void stallUntil(Clock::time_point time) { stalledUntil_ = time; }
    // Whether a stall has cost samples since the last call.
    bool takeOverflow() { return std::exchange(overflowed_, false); }
    // False unless the port's buffer holds more than a packet.
    bool takePacket(unsigned ddc, std::span<Sample> samples);

private:
    struct Lane {
        Downconverter receiver;
        unsigned port;
        std::size_t samplesPerFrame;
        bool hearsDac;
    };
    // Frames that were made one after the other, with the same settings.
    struct Stretch {
        std::shared_ptr<std::vector<Lane>> lanes;
        std::uint64_t firstFrame;
        std::size_t frames;
    };

    [[nodiscard]] static std::size_t wordsPerFrame(const std::vector<Lane>& lanes);
    // 48000 a second.
    [[nodiscard]] std::uint64_t frameAt(Clock::time_point time) const;
    void fillUntil(std::uint64_t frame);
    void unpack(const Stretch& stretch, std::size_t frames);

    const World* world_;
    Clock::time_point poweredOn_ = Clock::now();
    Clock::time_point lastRead_ = poweredOn_;
    std::shared_ptr<std::vector<Lane>> lanes_ = std::make_shared<std::vector<Lane>>();
    std::deque<Stretch> fifo_;
    std::size_t words_ = 0;
    Clock::time_point stalledUntil_;
    bool overflowed_ = false;
    std::uint64_t nextFrame_ = 0;
    std::array<std::vector<Sample>, ddcs> buffers_;
    std::array<std::size_t, ddcs> taken_{};
    std::vector<Sample> made_;
};

}  // namespace shortwave::sim::hpsdr2
