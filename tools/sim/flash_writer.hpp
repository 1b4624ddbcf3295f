#pragma once

#include <functional>

#include "tools/sim/bitstream.hpp"
#include "tools/sim/radio.hpp"

namespace shortwave::sim {

// The part of an HPSDR board's gateware that rewrites its flash, and the restart that follows. Both protocols have
// the same one: it stores each block at the next address, and only the last block or a power cut ends a write.
class FlashWriter : Pinned {
public:
    enum class State { Starting, Idle, Erasing, Writing, Finishing, Dead };
    enum class Done { Erase, Block };

    struct Fitting {
        Fpga fpga;
        std::size_t room;
        bool hasFactoryImage = false;
    };

    using Answer = std::function<void(Endpoint destination, Done done)>;

    FlashWriter(World& world, const Fitting& fitting, Answer answer);

    [[nodiscard]] State state() const { return state_; }
    // Of every byte that it has stored.
    [[nodiscard]] unsigned sum() const { return sum_; }
    void step(Clock::time_point now);
    // Whether there is gateware to hear a packet.
    bool hears(const Arrival& arrival);
    void sendAnswersTo(Endpoint host) { host_ = host; }

    void takeErase(Clock::time_point time);
    void takeBlock(Clock::time_point time, std::size_t total, ByteView block);
    // Zero is DHCP.
    void storeAddress(Address address);
    void hang() { state_ = State::Dead; }

private:
    void load();
    void restart();
    void store(Clock::time_point time, ByteView block);
    void answer(Done done);

    World& world_;
    Flash& flash_;
    const Fitting fitting_;
    Answer answer_;
    State state_ = State::Idle;
    Clock::time_point since_ = Clock::now();
    std::optional<Endpoint> host_;
    unsigned missed_ = 0;
    bool erased_ = false;
    std::size_t stored_ = 0;
    std::size_t total_ = 0;
    unsigned sum_ = 0;
    // A block that came during the erase.
    Bytes waiting_;
};

}  // namespace shortwave::sim
