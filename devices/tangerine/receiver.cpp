#include "devices/tangerine/receiver.hpp"

namespace shortwave::tangerine {

Receiver::Receiver(SessionContext& context)
    : context_(context),
      socket_(context.loop, context.beat,
              {.local = Endpoint{}.withPort(context.options.dataPort), .longestDatagram = packetBytes + 40},
              {[this](const Datagram& datagram) { receive(datagram); }, [this] { afterDrain(); }}),
      sequencer_(Sequencer::neverWraps, packetBytes, [this](const Sequencer::Packet& packet) { accept(packet); }),
      channel_(static_cast<unsigned>(context.options.dataChannel)) {}

void Receiver::expect(const std::vector<std::size_t>& lanes, double rate) {
    rest();
    socket_.socket().drain();
    lanes_ = lanes;
    rate_ = rate;
    // Each packet begins with the first subchannel, and the slots left over at its end are not samples.
    const std::size_t interleaved = channel_ == 0 ? lanes.size() : 1;
    block_ = {.format = WireFormat::LittleFloat,
              .stride = interleaved * sizeOf(WireFormat::LittleFloat),
              .count = slots / interleaved};
    if (channel_ != 0) gatherer_.restart(lanes.size());
    oldRun_.end();
    sequencer_.reset();
    packetsSeen_ = wrongInARow_ = 0;
    counterStep_ = 1;
    origin_.reset();
    lastPacket_ = Clock::now() + longestWait();
    running_ = true;
    update();
}

void Receiver::update() {
    if (running_)
        socket_.expect({rate_ / static_cast<double>(block_.count), packetBytes, context_.wanted.latency(),
                        context_.wanted.socketBytes()});
}

void Receiver::rest() {
    if (running_) sequencer_.flush();
    afterDrain();
    running_ = false;
    socket_.rest();
}

// The counter's meaning is provisional: one that steps by a packet's length counts samples.
std::uint64_t Receiver::packetNumber(std::uint64_t counter) {
    if (++packetsSeen_ <= 2 && (counter == block_.count || counter == slots)) counterStep_ = counter;
    return counter / counterStep_;
}

void Receiver::receive(const Datagram& datagram) {
    const auto data = datagram.source.address == context_.found.endpoint.address ? decodeData(datagram.bytes, channel_)
                                                                                 : std::nullopt;
    if (data && (oldRun_.includes(data->counter) || !running_)) return;
    if (data && channel_ != 0) {
        if (const auto all = gatherer_.add(*data, datagram.bytes)) sequencer_.push(packetNumber(data->counter), *all);
        return;
    }
    if (data && data->subchannels == lanes_.size()) {
        wrongInARow_ = 0;
        return sequencer_.push(packetNumber(data->counter), datagram.bytes);
    }
    ++context_.readings.badPackets;
    if (!data) return;
    countSeen_ = data->subchannels;
    ++wrongInARow_;
}

// The radio starts on a whole second, which any packet's own second and its number lead back to.
void Receiver::beginRun(const Sequencer::Packet& packet, Duration stamp) {
    constexpr double aDay = 86400;
    const double elapsed = static_cast<double>(packet.number) * static_cast<double>(block_.count) / rate_;
    const bool countsFromStart = elapsed < aDay;
    firstIndex_ = packet.index - (countsFromStart ? static_cast<std::int64_t>(packet.number) : 0);
    SampleTime first{stamp - (countsFromStart ? fromSeconds(std::floor(elapsed)) : 0s), rate_,
                     (packet.index - firstIndex_) * static_cast<std::int64_t>(block_.count)};
    // A simulator starts in the middle of a second, and time must not run backwards.
    if (end_) first.origin += std::max(end_->after(1).instant() - first.instant(), Duration::zero());
    origin_ = first.origin;
    context_.clock.set(first.after(block_.count).instant());
}

void Receiver::accept(const Sequencer::Packet& packet) {
    const auto data = decodeData(packet.bytes.first(packetBytes), channel_);
    if (!data) return;
    const Duration stamp = std::chrono::seconds(data->seconds);
    const auto timeOf = [&] {
        return SampleTime{origin_.value_or(stamp), rate_,
                          (packet.index - firstIndex_) * static_cast<std::int64_t>(block_.count)};
    };
    const bool follows = timeOf() == end_;
    if (origin_ && !follows) socket_.explainLoss();
    const double disagreement = toSeconds(timeOf().origin - stamp) + static_cast<double>(timeOf().index) / rate_;
    if (!origin_ || packet.rebased || (!follows && std::abs(disagreement) > 3)) beginRun(packet, stamp);

    block_.time = timeOf();
    end_ = block_.time.after(block_.count);
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
        block_.carry(lanes_[lane], data->samples.data() + lane * (channel_ == 0 ? sizeOf(block_.format) : packetBytes));
    context_.deliver(block_);
    advanced_ = true;
}

void Receiver::afterDrain() {
    if (!std::exchange(advanced_, false) || !end_) return;
    context_.clock.observe(end_->instant());
    lastPacket_ = Clock::now();
    context_.heard();
    context_.publish();
}

}  // namespace shortwave::tangerine
