#include "transport/net/batched_receiver.hpp"

#include <algorithm>

#include "transport/os/sockets.hpp"
#include "transport/os/system.hpp"

namespace shortwave {
namespace {

constexpr double payloadPerFrame = 1480;

Duration timeHeld(const TrafficPlan& plan, std::size_t grantedBytes) {
    const double frames =
        std::ceil(static_cast<double>(plan.packetBytes) / payloadPerFrame) * plan.packetsPerSecond * plan.busiestShare;
    return fromSeconds(static_cast<double>(grantedBytes) / bufferBytesPerFrame() / std::max(frames, 1.0));
}

}  // namespace

BatchedReceiver::BatchedReceiver(EventLoop& loop, SharedBeat& beat, const UdpOptions& options, Listener listener)
    : beat_(beat),
      listener_(std::move(listener)),
      socket_(loop, options,
              [this](std::span<const Datagram> batch) {
                  for (const Datagram& datagram : batch) listener_.onDatagram(datagram);
                  endBatch();
                  if (immediate_) listener_.afterDrain();
              }),
      cellBytes_(options.longestDatagram),
      cells_(options.batchSize * cellBytes_) {}

// It stops as soon as a guest's buffer is full, so that the rest can go straight into its next one.
bool BatchedReceiver::drain(const SharedBeat::Enough& enough) {
    for (std::size_t taken = 0; taken < mostDatagramsPerDrain; ++taken) {
        if (enough.load(std::memory_order_relaxed)) return false;
        const auto datagram = socket_.receive(std::span(cells_).subspan(usedBytes_, cellBytes_));
        if (!datagram) break;
        listener_.onDatagram(*datagram);
        usedBytes_ += cellBytes_;
        if (usedBytes_ == cells_.size()) endBatch();
    }
    endBatch();
    listener_.afterDrain();
    return true;
}

void BatchedReceiver::endBatch() {
    usedBytes_ = 0;
    if (listener_.afterBatch) listener_.afterBatch();
}

void BatchedReceiver::separate(std::span<const Endpoint> sources) {
    socket_.separate(sources);
    plan_.socketBytes = 0;
}

Duration BatchedReceiver::drainPeriod(const TrafficPlan& plan, std::size_t grantedBytes) {
    constexpr Duration shortest = 200us;
    return std::max(shortest, std::min({plan.latency, plan.longestPeriod, timeHeld(plan, grantedBytes) / 3}));
}

void BatchedReceiver::expect(const TrafficPlan& plan) {
    if (plan.socketBytes != plan_.socketBytes) grantedBytes_ = socket_.requestReceiveBuffer(plan.socketBytes);
    plan_ = plan;
    if (!socket_.isSeparated()) plan_.busiestShare = 1;
    const Duration period = drainPeriod(plan_, grantedBytes_);
    // Where packets come less often than the timer would fire, waking for each is cheaper as well as quicker.
    immediate_ = plan.latency == Duration::zero() || plan.packetsPerSecond * toSeconds(period) < 1;
    socket_.wakeOnArrival(immediate_);
    const Duration grace = std::min(plan.longestGrace, timeHeld(plan_, grantedBytes_) / 3);
    beat_.start([this](const SharedBeat::Enough& enough) { return drain(enough); },
                immediate_ ? plan.longestPeriod : period, immediate_ ? Duration::zero() : grace);
}

void BatchedReceiver::rest() {
    beat_.stop();
    immediate_ = false;
    socket_.wakeOnArrival(true);
}

void BatchedReceiver::explainLoss() {
    if (explained_) return;
    const std::uint32_t dropped = socket_.overruns();
    if (dropped == 0) return;
    explained_ = true;
    const std::size_t cure = std::max(2 * grantedBytes_, std::size_t{4096} * 1024);
    log::warning(
        "the socket buffer overflowed and {} packets were lost: {} KiB were asked for and {} KiB granted, which holds "
        "{:.0f} ms of this stream; {}",
        dropped, plan_.socketBytes / 1024, grantedBytes_ / 1024, toSeconds(timeHeld(plan_, grantedBytes_)) * 1e3,
        socketBufferAdvice(cure));
}

}  // namespace shortwave
