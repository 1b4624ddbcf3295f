#include "devices/hpsdr2/aligner.hpp"

#include <algorithm>

#include "devices/hpsdr2/wire.hpp"

namespace shortwave::hpsdr2 {
namespace {

// How far one channel may run ahead of another before its oldest packet is given up.
constexpr std::size_t mostWaiting = 64;
constexpr std::size_t sampleBytes = sizeOf(WireFormat::Big24);

}  // namespace

struct Aligner::Lane {
    struct Waiting {
        std::int64_t first = 0;
        const Byte* samples = nullptr;
        bool borrowed = false;
    };

    Lane(const Channel& ownChannel, Aligner& aligner)
        : spec(ownChannel),
          length(static_cast<std::int64_t>(spec.samplesPerPacket)),
          sequencer(sequenceModulus, ddcPayloadBytes,
                    [this, &aligner](const Sequencer::Packet& packet) { aligner.enqueue(*this, packet); }),
          storage(mostWaiting * ddcPayloadBytes) {}

    Waiting& at(std::size_t position) { return queue[(head + position) % mostWaiting]; }

    void keep(std::size_t position) {
        Byte* const cell = &storage[(head + position) % mostWaiting * ddcPayloadBytes];
        std::copy_n(at(position).samples, spec.samplesPerPacket * sampleBytes, cell);
        at(position) = {at(position).first, cell, false};
    }

    void pop() {
        // Starting afresh when empty keeps the same few cells in the cache.
        head = --size == 0 ? 0 : (head + 1) % mostWaiting;
    }

    Channel spec;
    std::int64_t length;
    Sequencer sequencer;
    Bytes storage;
    std::array<Waiting, mostWaiting> queue;
    std::size_t head = 0;
    std::size_t size = 0;
};

Aligner::Aligner(std::span<const Channel> channels, Handler handler)
    : handler_(std::move(handler)), emptyLanes_(channels.size()) {
    block_ = {.format = WireFormat::Big24, .conjugate = true, .stride = sampleBytes};
    for (const Channel& channel : channels) {
        lanes_.push_back(std::make_unique<Lane>(channel, *this));
        block_.channels.set(channel.channel);
    }
}

Aligner::~Aligner() = default;

void Aligner::push(std::size_t lane, std::uint32_t number, ByteView samples, Lifetime lifetime) {
    lastsTheBatch_ = lifetime == Lifetime::ThisBatch ? samples.data() : nullptr;
    lanes_[lane]->sequencer.push(number - lanes_[lane]->spec.firstNumber, samples);
}

void Aligner::enqueue(Lane& lane, const Sequencer::Packet& packet) {
    broken_ = broken_ || packet.rebased || (std::exchange(lane.spec.firstNumberIsAGuess, false) && packet.index != 0);
    if (broken_) return;
    if (lane.size == mostWaiting) lane.pop();
    if (lane.size++ == 0) --emptyLanes_;
    lane.at(lane.size - 1) = {packet.index * lane.length, packet.bytes.data(), true};

    emitCommon();
    if (lane.size != 0 && packet.bytes.data() != lastsTheBatch_) lane.keep(lane.size - 1);
}

void Aligner::emitCommon() {
    while (emptyLanes_ == 0) {
        std::int64_t end = std::numeric_limits<std::int64_t>::max();
        for (const auto& lane : lanes_) {
            position_ = std::max(position_, lane->at(0).first);
            end = std::min(end, lane->at(0).first + lane->length);
        }
        if (end > position_) {
            for (const auto& lane : lanes_) {
                block_.first[lane->spec.channel] =
                    lane->at(0).samples + static_cast<std::size_t>(position_ - lane->at(0).first) * sampleBytes;
            }
            block_.count = static_cast<std::size_t>(end - position_);
            handler_(block_, std::exchange(position_, end));
        }
        for (const auto& lane : lanes_) {
            if (lane->at(0).first + lane->length > position_) continue;
            lane->pop();
            if (lane->size == 0) ++emptyLanes_;
        }
    }
}

void Aligner::endBatch() {
    for (const auto& lane : lanes_) {
        for (std::size_t position = 0; position < lane->size; ++position) {
            if (lane->at(position).borrowed) lane->keep(position);
        }
    }
}

void Aligner::flush() {
    lastsTheBatch_ = nullptr;
    for (const auto& lane : lanes_) lane->sequencer.flush();
}

}  // namespace shortwave::hpsdr2
