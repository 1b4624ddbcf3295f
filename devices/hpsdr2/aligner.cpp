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

    Byte* cellAt(std::size_t position) { return &storage[(head + position) % mostWaiting * ddcPayloadBytes]; }

    // Whole packets convert faster than pieces, so a lagging lane's are cut afresh: the end of one and the start of the
    // next. False if the one before is missing.
    bool recut(const Sequencer::Packet& packet, Byte* cell) {
        const ByteView samples = packet.bytes.first(spec.samplesPerPacket * sampleBytes);
        const bool follows = std::exchange(restIndex, packet.index) == packet.index - 1;
        const auto cut = samples.begin() + lagSamples * static_cast<std::int64_t>(sampleBytes);
        if (follows) std::copy(samples.begin(), cut, std::copy(rest.begin(), rest.end(), cell));
        rest.assign(cut, samples.end());
        return follows;
    }

    void keep(std::size_t position) {
        Byte* const cell = cellAt(position);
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
    std::int64_t lagPackets = 0;
    std::int64_t lagSamples = 0;
    Bytes rest;
    std::optional<std::int64_t> restIndex;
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
    std::optional<std::uint32_t>& firstNumber = lanes_[lane]->spec.firstNumber;
    if (!firstNumber) firstNumber = number;
    lanes_[lane]->sequencer.push(number - *firstNumber, samples);
}

void Aligner::removeLags(std::span<const std::int64_t> lags) {
    for (std::size_t position = 0; position < lanes_.size(); ++position) {
        Lane& lane = *lanes_[position];
        lane.lagSamples = (lags[position] % lane.length + lane.length) % lane.length;
        lane.lagPackets = (lags[position] - lane.lagSamples) / lane.length + (lane.lagSamples != 0 ? 1 : 0);
        lane.head = lane.size = 0;
    }
    emptyLanes_ = lanes_.size();
}

void Aligner::enqueue(Lane& lane, const Sequencer::Packet& packet) {
    broken_ = broken_ || packet.rebased || (std::exchange(lane.spec.firstNumberIsAGuess, false) && packet.index != 0);
    if (broken_) return;
    if (lane.size == mostWaiting) lane.pop();
    const bool borrowed = lane.lagSamples == 0;
    Byte* const cell = lane.cellAt(lane.size);
    if (!borrowed && !lane.recut(packet, cell)) return;
    if (lane.size++ == 0) --emptyLanes_;
    lane.at(lane.size - 1) = {(packet.index - lane.lagPackets) * lane.length, borrowed ? packet.bytes.data() : cell,
                              borrowed};

    emitCommon();
    if (borrowed && lane.size != 0 && packet.bytes.data() != lastsTheBatch_) lane.keep(lane.size - 1);
}

void Aligner::emitCommon() {
    while (emptyLanes_ == 0 && !broken_) {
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
