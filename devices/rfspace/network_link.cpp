#include "devices/rfspace/network_link.hpp"

#include "devices/rfspace/connection.hpp"

namespace shortwave::rfspace {
namespace {

std::size_t payloadBytesOf(const Plan& plan) {
    if (plan.format == WireFormat::Little24) return plan.smallPackets ? 384 : 1440;
    return plan.smallPackets ? 512 : 1024;
}

}  // namespace

NetworkLink::NetworkLink(SessionContext& context, SampleReader& reader)
    : context_(context),
      reader_(reader),
      order_([this](const Sequencer::Packet& packet) { reader_.accept(packet.index, packet.rebased, packet.bytes); },
             [this] { reader_.endTriggeredCapture(); }) {}

void NetworkLink::connect() {
    Connection connection = connectTo(context_.loop, context_.found.endpoint, context_.found.card);
    context_.found.roundTrip = connection.roundTrip;
    conversation_ = std::move(connection.conversation);
    local_ = connection.link->local().address;
    context_.found.busy = false;
}

void NetworkLink::open(Session::Occasion occasion) {
    const auto announcement = decodeAnnouncement(context_.found.reply);
    if (announcement && announcement->servesTheInternet)
        throw Refused(context_.found.label() + " is not in its local I/Q mode; change that with its setup program");
    try {
        return connect();
    } catch (const Unreachable&) {
        // It may have moved, or have only just let go of its last client.
        if (context_.found.reach == Found::Reach::NotAtAll || !context_.locator.refresh(occasion)) throw;
    }
    if (!context_.found.busy) {
        noteAnswer(context_.found.endpoint);
        return connect();
    }
    throw Taken(context_.found.label() + " is in use by another program or host, and has room for only one");
}

void NetworkLink::rest() {
    if (std::exchange(running_, false)) {
        order_.flush();
        reader_.endTriggeredCapture();
        reader_.finishBatch();
    }
    if (receiver_) receiver_->rest();
}

void NetworkLink::close() {
    rest();
    if (isOpen()) noteAnswer(context_.found.endpoint);
    conversation_.reset();
}

// The radio sends to the number of its own TCP port, unless told otherwise.
void NetworkLink::listen() {
    const auto listenOn = [this](std::uint16_t port) {
        receiver_ = std::make_unique<BatchedReceiver>(
            context_.loop, context_.beat, UdpOptions{.local = {{}, port}, .longestDatagram = longestPacket + 28},
            BatchedReceiver::Listener{[this](const Datagram& datagram) { receive(datagram); },
                                      [this] { afterDrain(); }});
    };
    try {
        listenOn(context_.found.endpoint.port);
    } catch (const Refused&) {
        listenOn(0);
        needsRedirect_ = true;
    }
}

bool NetworkLink::sendTo(Endpoint host) {
    if (!oldDestination_) oldDestination_ = conversation().request(Item::Destination);
    Bytes destination;
    appendLittle(destination, 4, host.address.value);
    appendLittle(destination, 2, host.port);
    return conversation().set(Item::Destination, destination).has_value();
}

void NetworkLink::redirect() {
    const std::uint16_t port = receiver_->socket().local().port;
    if (sendTo({local_, port}) || port == context_.found.endpoint.port) return;
    throw Refused(fmt::format(
        "UDP port {} is in use on this machine, and the radio cannot send to another; give the radio a different port",
        context_.found.endpoint.port));
}

bool NetworkLink::tryAnotherWay() {
    return !std::exchange(needsRedirect_, true);
}

void NetworkLink::expect(const Plan& plan, double rate) {
    if (!receiver_) listen();
    if (plan.destination) {
        if (!sendTo(*plan.destination))
            throw Refused("the radio refuses to send its samples to " + plan.destination->text());
        // It will have to be told to come back.
        needsRedirect_ = true;
    } else if (needsRedirect_) {
        redirect();
    }
    plan_ = plan;
    payloadBytes_ = payloadBytesOf(plan);
    const std::size_t packetsPerCapture = plan.endsWithTrigger() ? 0 : plan.captureBlocks * blockBytes / payloadBytes_;
    // A capture comes as fast as the radio can send.
    const double bytesPerSecond = plan.capture == Capture::Continuous
                                      ? rate * static_cast<double>(plan.lanes.size() * sizeOf(plan.format))
                                      : 10e6;
    packetsPerSecond_ = bytesPerSecond / static_cast<double>(payloadBytes_);
    update();
    receiver_->socket().sendThrough(context_.found.card);
    // Opens the way back through a firewall or NAT. On loopback it would only come back to us.
    if (!local_.isLoopback()) receiver_->socket().send(context_.found.endpoint, Bytes{0x5A});
    receiver_->socket().drain();
    order_.restart(plan, packetsPerCapture);
    reader_.restart(plan, rate, payloadBytes_, packetsPerCapture);
    running_ = true;
}

void NetworkLink::update() {
    receiver_->expect({packetsPerSecond_, payloadBytes_ + 4, context_.wanted.latency(), context_.wanted.socketBytes()});
}

void NetworkLink::stop(const Bytes& stopParameters) {
    rest();
    conversation().set(Item::Run, stopParameters);
}

void NetworkLink::restore() {
    if (oldDestination_) conversation().set(Item::Destination, *oldDestination_);
    oldDestination_.reset();
    receiver_.reset();
    needsRedirect_ = false;
}

void NetworkLink::keepAlive() {
    if (Clock::now() < nextKeepAlive_ && isOpen()) return;
    nextKeepAlive_ = Clock::now() + 450ms;
    conversation().keepAlive();
}

void NetworkLink::receive(const Datagram& datagram) {
    const auto data =
        datagram.source.address == context_.found.endpoint.address ? decodeData(datagram.bytes) : std::nullopt;
    if (data && !running_) return order_.ignore(data->number);
    if (!data || data->samples.size() != payloadBytes_) {
        ++context_.readings.badPackets;
        return;
    }
    heardInBatch_ = true;
    order_.push(data->number, data->samples);
}

void NetworkLink::afterDrain() {
    if (!running_) return;
    if (std::exchange(heardInBatch_, false)) {
        lastPacket_ = Clock::now();
    } else if (plan_.capture != Capture::Continuous && Clock::now() - lastPacket_ > 200ms) {
        order_.flush();
        reader_.endTriggeredCapture();
    }
    if (reader_.finishBatch()) receiver_->explainLoss();
}

}  // namespace shortwave::rfspace
