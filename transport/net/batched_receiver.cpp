#include "transport/net/batched_receiver.hpp"

#include <algorithm>

namespace shortwave {
namespace {

// Linux charges this much for each Ethernet frame, against twice the size that it granted.
constexpr double bytesChargedPerFrame = 2304;
constexpr double payloadPerFrame = 1480;

Duration timeHeld(const TrafficPlan& plan, std::size_t grantedBytes) {
    const double frames = std::ceil(static_cast<double>(plan.packetBytes) / payloadPerFrame) * plan.packetsPerSecond;
    return fromSeconds(2 * static_cast<double>(grantedBytes) / bytesChargedPerFrame / std::max(frames, 1.0));
}

UdpOptions withLargeBatches(UdpOptions options) {
    // Enough to spread the cost of a call, and little enough to stay in the cache.
    constexpr std::size_t batchBytes = std::size_t{96} * 1024;
    options.batchSize = batchBytes / options.longestDatagram;
    return options;
}

}  // namespace

BatchedReceiver::BatchedReceiver(EventLoop& loop, UdpOptions options, UdpSocket::Handler onBatch,
                                 std::function<void()> afterDrain)
    : onBatch_(std::move(onBatch)),
      afterDrain_(std::move(afterDrain)),
      socket_(loop, withLargeBatches(std::move(options)),
              [this](std::span<const Datagram> batch) {
                  onBatch_(batch);
                  if (immediate_) afterDrain_();
              }),
      timer_(loop, [this] {
          socket_.drain();
          afterDrain_();
      }) {}

Duration BatchedReceiver::drainPeriod(const TrafficPlan& plan, std::size_t grantedBytes) {
    constexpr Duration shortest = 200us;
    return std::max(shortest, std::min({plan.latency, plan.longestPeriod, timeHeld(plan, grantedBytes) / 3}));
}

void BatchedReceiver::expect(const TrafficPlan& plan) {
    if (plan.socketBytes != plan_.socketBytes) grantedBytes_ = socket_.requestReceiveBuffer(plan.socketBytes);
    plan_ = plan;
    const Duration period = drainPeriod(plan, grantedBytes_);
    // Where packets come less often than the timer would fire, waking for each is cheaper as well as quicker.
    immediate_ = plan.latency == Duration::zero() || plan.packetsPerSecond * toSeconds(period) < 1;
    socket_.wakeOnArrival(immediate_);
    timer_.every(immediate_ ? plan.longestPeriod : period);
}

void BatchedReceiver::rest() {
    timer_.cancel();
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
        "{:.0f} ms of this stream. Run 'sudo sysctl -w net.core.rmem_max={}' and use socket_kb={}",
        dropped, plan_.socketBytes / 1024, grantedBytes_ / 1024, toSeconds(timeHeld(plan_, grantedBytes_)) * 1e3, cure,
        cure / 1024);
}

}  // namespace shortwave
