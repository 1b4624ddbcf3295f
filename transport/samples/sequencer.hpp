#pragma once

#include <array>
#include <functional>
#include <limits>

#include "transport/base/bytes.hpp"

namespace shortwave {

// Turns a radio's wrapping packet numbers into a count that only rises.
//
// A duplicate is dropped. A packet one or two places late is put back in order. A lone packet with a far-off
// number is dropped; three of them in order are believed.
class Sequencer {
public:
    static constexpr std::uint64_t neverWraps = std::numeric_limits<std::int64_t>::max();

    struct Packet {
        // The first packet's own number, and from there one more for each packet sent, lost ones included.
        std::int64_t index;
        // The radio's numbers went backwards, so nothing says how much lies between this packet and the last.
        bool rebased;
        ByteView bytes;
        // As on the wire.
        std::uint64_t number;
    };
    using Handler = std::function<void(const Packet&)>;

    // Numbers run from 0 to modulus - 1. Nothing is allocated for packets of up to `packetBytes`.
    Sequencer(std::uint64_t modulus, std::size_t packetBytes, Handler handler);

    void push(std::uint64_t number, ByteView bytes);
    // Stops waiting for late packets, because no more will come.
    void flush();
    // The next packet begins a new count, which should be near zero.
    void reset();

private:
    struct Held {
        std::uint64_t number = 0;
        Bytes bytes;
    };
    // Packets kept back, in rising order.
    struct Queue {
        std::array<Held, 3> packets;
        std::size_t size = 0;
        // Packets in their proper order that have arrived since the last one was kept.
        unsigned overtaken = 0;

        void insert(std::size_t position, std::uint64_t number, ByteView bytes);
        void popFront();
    };

    [[nodiscard]] std::int64_t distance(std::uint64_t from, std::uint64_t to) const;
    void emit(std::uint64_t number, ByteView bytes);
    void acceptExpected(std::uint64_t number, ByteView bytes);
    void holdEarly(std::uint64_t number, ByteView bytes);
    void holdFarOff(std::uint64_t number, ByteView bytes);
    void emitFront(Queue& queue);
    void emitReady();

    std::uint64_t modulus_;
    Handler handler_;
    std::uint64_t expected_ = 0;
    std::int64_t nextIndex_ = 0;
    bool started_ = false;
    Queue early_;
    Queue farOff_;
};

}  // namespace shortwave
