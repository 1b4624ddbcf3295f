#include "tools/sim/hpsdr2/saturn_server.hpp"

#include <algorithm>

namespace shortwave::sim::hpsdr2 {
namespace {

constexpr std::size_t fifoWords = 16384;
constexpr std::size_t blockWords = 4096;
constexpr Sample leftOver{0.3F, -0.3F};

}  // namespace

SaturnServer::SaturnServer(const World& world) : world_(&world) {
    // What earlier programs left in each buffer. The first count is odd, which swaps a pair.
    for (unsigned ddc = 0; ddc < ddcs; ++ddc)
        buffers_.at(ddc).assign((201 + 97 * ddc) % 238 + (ddc == 0 ? 0 : 1), leftOver);
}

std::size_t SaturnServer::wordsPerFrame(const std::vector<Lane>& lanes) {
    std::size_t words = 1;
    for (const Lane& lane : lanes) words += lane.samplesPerFrame;
    return words;
}

std::uint64_t SaturnServer::frameAt(Clock::time_point time) const {
    const double rate = 48000 * (1 + world_->config.clockPpm * 1e-6);
    return static_cast<std::uint64_t>(std::max<std::int64_t>(samplesIn(time - poweredOn_, rate), 0));
}

void SaturnServer::fillUntil(std::uint64_t frame) {
    if (frame <= nextFrame_) return;
    // Full, it keeps the old.
    const std::size_t frames = std::min<std::size_t>(frame - nextFrame_, (fifoWords - words_) / wordsPerFrame(*lanes_));
    if (frames != 0) fifo_.push_back({lanes_, nextFrame_, frames});
    words_ += frames * wordsPerFrame(*lanes_);
    nextFrame_ = frame;
}

void SaturnServer::follow(const Board& board, Clock::time_point time) {
    fillUntil(frameAt(time));
    lastRead_ = time;
    lanes_ = std::make_shared<std::vector<Lane>>();
    for (unsigned ddc = 0; ddc < ddcs; ++ddc) {
        // Pairing switches the second receiver on, even if the first is off.
        const bool second = board.paired(ddc) && ddc % 2 == 1;
        const unsigned port = second && board.enabled(ddc - 1) ? ddc - 1 : ddc;
        if (!second && !board.enabled(ddc)) continue;
        Downconverter receiver(world_->config, ddc);
        board.tune(receiver, ddc);
        lanes_->push_back({receiver, port, static_cast<std::size_t>(receiver.rate / 48000), board.hearsDac(ddc)});
    }
}

Clock::time_point SaturnServer::nextBlock() const {
    if (words_ >= blockWords || stalledUntil_ > lastRead_) return std::max(lastRead_, stalledUntil_);
    const std::size_t frames = (blockWords - words_ - 1) / wordsPerFrame(*lanes_) + 1;
    return poweredOn_ +
           durationOf(static_cast<std::int64_t>(nextFrame_ + frames), 48000 * (1 + world_->config.clockPpm * 1e-6));
}

void SaturnServer::readBlock() {
    lastRead_ = nextBlock();
    fillUntil(frameAt(lastRead_));
    overflowed_ = overflowed_ || (lastRead_ == stalledUntil_ && words_ + wordsPerFrame(*lanes_) > fifoWords);
    for (std::size_t read = 0; read < blockWords && !fifo_.empty();) {
        Stretch& stretch = fifo_.front();
        const std::size_t each = wordsPerFrame(*stretch.lanes);
        const std::size_t frames = std::min(stretch.frames, (blockWords - read - 1) / each + 1);
        unpack(stretch, frames);
        read += frames * each;
        words_ -= frames * each;
        stretch.firstFrame += frames;
        stretch.frames -= frames;
        if (stretch.frames == 0) fifo_.pop_front();
    }
}

void SaturnServer::unpack(const Stretch& stretch, std::size_t frames) {
    for (std::size_t number = 0; number < stretch.lanes->size(); ++number) {
        Lane& lane = (*stretch.lanes)[number];
        made_.resize(frames * lane.samplesPerFrame);
        lane.receiver.restart();
        lane.receiver.generate(stretch.firstFrame * lane.samplesPerFrame, made_);
        // Each port's oscillator has a phase of its own.
        const Sample turned = std::polar(1.0F, 0.7F * static_cast<float>(lane.port));
        for (Sample& sample : world_->config.counting ? std::span<Sample>() : made_) sample *= turned;
        if (lane.hearsDac) std::fill(made_.begin(), made_.end(), world_->transmitter.feedback());

        std::vector<Sample>& buffer = buffers_.at(lane.port);
        buffer.erase(buffer.begin(),
                     buffer.begin() + static_cast<std::ptrdiff_t>(std::exchange(taken_.at(lane.port), 0)));
        buffer.insert(buffer.end(), made_.begin(), made_.end());
        if (number == 0 || (*stretch.lanes)[number - 1].port != lane.port) continue;
        // A pair takes turns.
        const std::span<Sample> both = std::span(buffer).last(2 * made_.size());
        for (std::size_t i = made_.size(); i-- > 0;) {
            both[2 * i] = both[i];
            both[2 * i + 1] = made_[i];
        }
    }
}

bool SaturnServer::takePacket(unsigned ddc, std::span<Sample> samples) {
    if (buffers_.at(ddc).size() - taken_.at(ddc) <= samples.size()) return false;
    std::copy_n(&buffers_.at(ddc)[taken_.at(ddc)], samples.size(), samples.begin());
    taken_.at(ddc) += samples.size();
    return true;
}

}  // namespace shortwave::sim::hpsdr2
