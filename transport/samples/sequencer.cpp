#include "transport/samples/sequencer.hpp"

#include <algorithm>

namespace shortwave {
namespace {

// Beyond this many places either way, a number is far off.
constexpr std::int64_t nearWindow = 64;
constexpr unsigned mostPlacesLate = 2;

}  // namespace

void Sequencer::Queue::insert(std::size_t position, std::uint64_t number, ByteView bytes) {
    packets.at(size).number = number;
    packets.at(size).bytes.assign(bytes.begin(), bytes.end());
    std::rotate(packets.begin() + position, packets.begin() + size, packets.begin() + size + 1);
    ++size;
    overtaken = 0;
}

void Sequencer::Queue::popFront() {
    std::rotate(packets.begin(), packets.begin() + 1, packets.end());
    --size;
}

Sequencer::Sequencer(std::uint64_t modulus, std::size_t packetBytes, Handler handler)
    : modulus_(modulus), handler_(std::move(handler)) {
    for (Queue* queue : {&early_, &farOff_}) {
        for (Held& held : queue->packets) held.bytes.reserve(packetBytes);
    }
}

void Sequencer::push(std::uint64_t number, ByteView bytes) {
    if (number >= modulus_) number %= modulus_;
    if (number == expected_) return acceptExpected(number, bytes);
    const std::int64_t ahead = distance(expected_, number);
    if (ahead > 0 && ahead <= nearWindow) return holdEarly(number, bytes);
    const bool repeatedOrTooLate = started_ && ahead < 0 && ahead >= -nearWindow;
    if (!repeatedOrTooLate) holdFarOff(number, bytes);
}

void Sequencer::flush() {
    while (early_.size != 0) emitFront(early_);
}

void Sequencer::reset() {
    expected_ = 0;
    nextIndex_ = 0;
    started_ = false;
    early_.size = 0;
    farOff_.size = 0;
}

std::int64_t Sequencer::distance(std::uint64_t from, std::uint64_t to) const {
    const std::uint64_t forward = to >= from ? to - from : modulus_ - (from - to);
    return forward <= modulus_ / 2 ? static_cast<std::int64_t>(forward)
                                   : -static_cast<std::int64_t>(modulus_ - forward);
}

void Sequencer::emit(std::uint64_t number, ByteView bytes) {
    // No radio loses this many packets, and a count that leapt further could overflow.
    constexpr std::int64_t longestLeap = std::int64_t{1} << 32;
    const std::int64_t ahead = distance(expected_, number);
    const bool rebased = ahead < 0 || ahead > longestLeap;
    const std::int64_t index = nextIndex_ + (rebased ? 0 : ahead);
    nextIndex_ = index + 1;
    expected_ = number + 1 == modulus_ ? 0 : number + 1;
    started_ = true;
    handler_({index, rebased, bytes, number});
}

void Sequencer::acceptExpected(std::uint64_t number, ByteView bytes) {
    emit(number, bytes);
    if (farOff_.size != 0 && ++farOff_.overtaken > mostPlacesLate) farOff_.size = 0;
    if (early_.size == 0) return;
    emitReady();
    // The stream runs on without reaching what was held, so that was a stray.
    if (++early_.overtaken > mostPlacesLate) {
        while (early_.size != 0 && distance(expected_, early_.packets.at(early_.size - 1).number) > mostPlacesLate) {
            --early_.size;
        }
    }
}

void Sequencer::holdEarly(std::uint64_t number, ByteView bytes) {
    std::size_t position = 0;
    while (position < early_.size && distance(early_.packets.at(position).number, number) > 0) ++position;
    if (position < early_.size && early_.packets.at(position).number == number) return;
    early_.insert(position, number, bytes);
    if (early_.size <= mostPlacesLate) return;
    emitFront(early_);
    emitReady();
}

void Sequencer::holdFarOff(std::uint64_t number, ByteView bytes) {
    std::size_t position = 0;
    if (farOff_.size != 0 && std::abs(distance(farOff_.packets.front().number, number)) > nearWindow) farOff_.size = 0;
    while (position < farOff_.size && distance(farOff_.packets.at(position).number, number) > 0) ++position;
    if (position < farOff_.size && farOff_.packets.at(position).number == number) return;
    farOff_.insert(position, number, bytes);
    if (farOff_.size < farOff_.packets.size()) return;
    flush();
    emitFront(farOff_);
    std::swap(early_, farOff_);
    emitReady();
}

void Sequencer::emitFront(Queue& queue) {
    emit(queue.packets.front().number, queue.packets.front().bytes);
    queue.popFront();
}

void Sequencer::emitReady() {
    while (early_.size != 0 && early_.packets.front().number == expected_) emitFront(early_);
}

}  // namespace shortwave
