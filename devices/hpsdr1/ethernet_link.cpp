#include "devices/hpsdr1/ethernet_link.hpp"

#include <algorithm>

namespace shortwave::hpsdr1 {
namespace {

std::array<Byte, packetBytes> dataPacket(std::uint32_t sequence, ByteView frames) {
    std::array<Byte, packetBytes> packet{};
    encodeDataHeader(packet, sequence);
    std::copy(frames.begin(), frames.end(), &packet[packetHeaderBytes]);
    return packet;
}

}  // namespace

EthernetLink::EthernetLink(SessionContext& context)
    : context_(context),
      identity_(decodeIdentity(context.found.reply)),
      model_(chooseModel(identity_ ? std::optional(identify(*identity_)) : std::nullopt, context.options)),
      receiver_(context.loop, context.beat, {.longestDatagram = packetBytes + 56},
                {[this](const Datagram& datagram) { receive(datagram); },
                 [this] {
                     if (running_) listener_.onBeat();
                 }}),
      frames_(sequenceModulus, packetBytes, [this](const Sequencer::Packet& packet) { acceptFrames(packet); }),
      widebandPackets_(sequenceModulus, packetBytes,
                       [this](const Sequencer::Packet& packet) { acceptWideband(packet); }),
      assembler_(context) {
    receiver_.socket().sendThrough(context.found.card);
}

std::map<std::string, std::string> EthernetLink::info() const {
    if (!identity_) return {};
    const bool lite2 = model_.hasLite2Gateware();
    return {{"board_id", std::to_string(identity_->board)},
            {"gateware", lite2 ? fmt::format("{}.{}", identity_->version, identity_->minorVersion)
                               : fmt::format("{:.1f}", identity_->version / 10.0)}};
}

GuardOrders EthernetLink::ordersFor(std::span<const PacketFrames> packets) const {
    using Role = GuardOrders::Packet::Role;
    const Endpoint radio = context_.found.endpoint;
    GuardOrders orders = context_.ordersForRadio();
    for (const PacketFrames& frames : packets) addPacket(orders, Role::Unkeys, radio.port, dataPacket(0, frames));
    addPacket(orders, Role::Stops, radio.port, encodeRun(false, false));
    return orders;
}

bool EthernetLink::streamsToUs() const {
    return Clock::now() - lastStray_ < 300ms;
}

void EthernetLink::connect(Session::Occasion occasion) {
    if (streamsToUs()) return;
    context_.locator.require(occasion);
    receiver_.socket().sendThrough(context_.found.card);
    // A Red Pitaya streams on after its host has died, so its word means nothing.
    if (!context_.found.busy || context_.options.force || model_.family == Family::RedPitaya) return;
    // It streams on to the address that this computer had.
    if (streamingTo_ && !isOwn(*streamingTo_)) return;
    if (!context_.loop.runUntil([this] { return streamsToUs(); }, 50ms)) throw Taken(context_.found);
}

void EthernetLink::planTraffic() {
    const double packetsPerSecond = layout_.rate / static_cast<double>(2 * rowsPerFrame(layout_.receivers));
    // Less than we keep in the radio's queue.
    constexpr Duration grace = 16ms;
    receiver_.expect(
        {packetsPerSecond, packetBytes, context_.wanted.latency(), context_.wanted.socketBytes(), beat, grace});
}

void EthernetLink::selectWideband(std::optional<std::size_t> wideband) {
    wideband_ = wideband;
    if (wideband)
        assembler_.restart({*wideband, WireFormat::RealLittle16, model_.clock, model_.widebandPackets, 2 * frameBytes});
}

void EthernetLink::start(const Layout& layout, std::optional<std::size_t> wideband, Listener listener) {
    layout_ = layout;
    listener_ = std::move(listener);
    planTraffic();
    receiver_.socket().drain();
    oldRun_.end();
    frames_.reset();
    widebandPackets_.reset();
    selectWideband(wideband);
    // The first packets can hold old samples, even in the old layout.
    toSkip_ = 4;
    misalignedInARow_ = 0;
    flowing_ = false;
    running_ = true;
    // Repeated only if nothing comes, since a second start resets a Red Pitaya's numbers.
    for (int attempt = 0; attempt < 3; ++attempt) {
        receiver_.socket().send(context_.found.endpoint, encodeRun(true, wideband.has_value()));
        const auto networks = interfacesToward(context_.found);
        if (!networks.empty()) streamingTo_ = networks.front().address;
        if (context_.loop.await([this] { return flowing_; }, 300ms + context_.found.roundTrip)) return;
    }
    stop();
    throw Unreachable(
        fmt::format("it sends no samples; a firewall may be blocking UDP from {}", context_.found.endpoint.text()));
}

void EthernetLink::update(std::optional<std::size_t> wideband) {
    planTraffic();
    if (wideband == wideband_) return;
    selectWideband(wideband);
    // Never acknowledged, and harmless to repeat on the radios that have wideband.
    for (int copy = 0; copy < 3; ++copy)
        receiver_.socket().send(context_.found.endpoint, encodeRun(true, wideband.has_value()));
}

void EthernetLink::stop() {
    abandon();
    for (int copy = 0; copy < 3; ++copy) receiver_.socket().send(context_.found.endpoint, encodeRun(false, false));
    context_.found.busy = false;
    streamingTo_.reset();
}

void EthernetLink::abandon() {
    if (running_) frames_.flush();
    running_ = false;
    receiver_.rest();
}

void EthernetLink::tick() {
    // Our stop went astray, or the radio was away at the time.
    if (!running_ && !context_.wanted.needsRadio() && streamsToUs()) stop();
}

void EthernetLink::send(ByteView frames) {
    receiver_.socket().send(context_.found.endpoint, dataPacket(sequenceOut_++, frames));
}

std::optional<std::uint32_t> EthernetLink::sendAside(const Command& command) {
    asideResult_.reset();
    const Endpoint radio = context_.found.endpoint;
    receiver_.socket().send(radio.withPort(radio.port + 1U), encodeSideCommand(command));
    context_.loop.await([this] { return asideResult_.has_value(); }, 300ms + context_.found.roundTrip);
    return asideResult_;
}

void EthernetLink::receive(const Datagram& datagram) {
    const Endpoint radio = context_.found.endpoint;
    const auto data = datagram.source == radio ? decodeData(datagram.bytes) : std::nullopt;
    if (!data) {
        // A streaming Hermes-Lite 2 sends us the replies to other hosts' searches.
        const auto reply = datagram.source.address == radio.address && datagram.bytes.size() == 60
                               ? decodeIdentity(datagram.bytes)
                               : std::nullopt;
        if (!reply) ++context_.readings.badPackets;
        if (reply && datagram.source.port != radio.port) asideResult_ = reply->commandResult;
    } else if (data->pipe == Pipe::Wideband) {
        if (running_) widebandPackets_.push(data->sequence, data->payload);
    } else if (oldRun_.includes(data->sequence) || !running_) {
        lastStray_ = Clock::now();
    } else if (hasSync(data->payload) && hasSync(data->payload.subspan(frameBytes))) {
        misalignedInARow_ = 0;
        frames_.push(data->sequence, data->payload);
    } else {
        ++context_.readings.badPackets;
        // A classic radio that has lost its alignment regains it only while stopped.
        if (++misalignedInARow_ == 8) context_.requestRestart();
    }
}

void EthernetLink::acceptFrames(const Sequencer::Packet& packet) {
    if (std::exchange(nextPacket_, packet.index + 1) != packet.index) receiver_.explainLoss();
    if (toSkip_ != 0) {
        // A Radioberry's server first sends all that its queue holds, as fast as it can.
        if (--toSkip_ == 0) freshFrom_ = Clock::now() + (model_.family == Family::Radioberry ? 40ms : 0ms);
        return;
    }
    if (!flowing_ && Clock::now() < freshFrom_) return;
    flowing_ = true;
    listener_.onFrame(2 * packet.index, packet.rebased, packet.bytes.first(frameBytes));
    listener_.onFrame(2 * packet.index + 1, false, packet.bytes.subspan(frameBytes));
}

void EthernetLink::acceptWideband(const Sequencer::Packet& packet) {
    const bool follows = std::exchange(nextWidebandPacket_, packet.index + 1) == packet.index && !packet.rebased;
    if (!wideband_) return;
    if (!follows) assembler_.noteLoss();
    assembler_.add(packet.number % model_.widebandPackets, packet.bytes);
}

}  // namespace shortwave::hpsdr1
