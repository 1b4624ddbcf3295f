#include "tools/sim/transmit_monitor.hpp"

#include <algorithm>

namespace shortwave::sim {
namespace {

constexpr std::size_t mostSamplesKept = std::size_t{1} << 20U;
constexpr std::size_t mostTransmissionsKept = 64;

}  // namespace

void TransmitMonitor::queue(Clock::time_point arrival, std::span<const Sample> samples) {
    const auto timeOf = [&](std::ptrdiff_t count) { return durationOf(count, rate * (1 + config_->clockPpm * 1e-6)); };
    const Duration waiting = queuedUntil_ - arrival;
    const Clock::time_point start = playTime(arrival);
    if (waiting + timeOf(std::ssize(samples)) > timeOf(static_cast<std::ptrdiff_t>(capacity)))
        return complain_("the transmit queue overflowed");
    queuedUntil_ = start + timeOf(std::ssize(samples));

    const auto isSignal = [](Sample sample) { return sample != Sample{}; };
    const auto first = std::find_if(samples.begin(), samples.end(), isSignal);
    if (!keyed_) return;
    latest_ = samples.back();
    Transmission& transmission = transmissions.back();
    if (first != samples.end())
        signalUntil_ = start + timeOf(samples.rend() - std::find_if(samples.rbegin(), samples.rend(), isSignal));
    if (first == samples.end() && !transmission.signalBegan) return;

    if (!path_.lowPassSuits) complain_("it transmitted through the wrong low-pass filter");
    float peak = 0;
    for (const Sample sample : samples) peak = std::max(peak, std::norm(sample));
    checkPower(std::sqrt(peak));
    const bool endangered = panel_->swr > 3 || (panel_->inputs & 3U) != 3 || panel_->celsius > 55;
    if (endangered && first != samples.end()) transmission.endangered += timeOf(std::ssize(samples));
    const bool begins = !transmission.signalBegan;
    if (begins) {
        transmission.signalBegan = start + timeOf(first - samples.begin());
        transmission.path = path_;
    }
    if (transmission.samples.size() < mostSamplesKept)
        transmission.samples.insert(transmission.samples.end(), begins ? first : samples.begin(), samples.end());
    transmission.underflows += waiting < Duration::zero() ? 1 : 0;
    transmission.leastQueued = std::min(transmission.leastQueued, waiting);
    transmission.mostQueued = std::max<Duration>(transmission.mostQueued, queuedUntil_ - arrival);
}

void TransmitMonitor::checkPower(double amplitude) const {
    if (path_.preamplifierIn) complain_("it transmitted with the 6 m preamplifier in circuit");
    if (!path_.amplifier || !path_.ratedDrive || !panel_->amplifierFitted) return;
    if (*path_.ratedDrive == 0) return complain_("its power amplifier was used outside 1.8 to 54 MHz");
    if (path_.drive * amplitude > *path_.ratedDrive * 1.03) complain_("its power amplifier was overdriven");
}

void TransmitMonitor::setPath(Clock::time_point time, const TransmitPath& path) {
    const bool relayMoves = path.lowPass != path_.lowPass || path.antenna != path_.antenna ||
                            path.amplifier != path_.amplifier || path.lines != path_.lines;
    if (relayMoves && time < signalUntil_) complain_("a relay moved under power");
    if (path.keyerSending && path_.keyerSending && (path.lowPass != path_.lowPass || path.antenna != path_.antenna))
        complain_("a relay moved while the keyer was sending");
    if (time < keyUntil_ && (path.lowPass != path_.lowPass || path.antenna != path_.antenna))
        complain_("a relay moved before the host's last element had been sent");
    path_ = path;
    if (path.keyerSending && path.amplifier) checkPower(1);
}

void TransmitMonitor::setKeyed(Clock::time_point time, bool keyed) {
    if (keyed == keyed_) return;
    if (!keyed && time < signalUntil_) complain_("it was unkeyed before its queue had been sent");
    if (!keyed) return cutOff();
    if (path_.frequency == 0) complain_("it was keyed without a transmit frequency");
    if (!path_.lowPassSuits) complain_("it was keyed before the low-pass filter was right");
    if (transmissions.size() == mostTransmissionsKept) transmissions.erase(transmissions.begin());
    transmissions.push_back({path_});
    keyed_ = true;
}

void TransmitMonitor::holdKey(Clock::time_point until) {
    if (!path_.lowPassSuits) complain_("its keyer was worked through the wrong low-pass filter");
    checkPower(1);
    keyUntil_ = until;
}

void TransmitMonitor::cutOff() {
    keyUntil_ = {};
    if (std::exchange(keyed_, false)) transmissions.back().ended = true;
    signalUntil_ = {};
    latest_ = {};
}

}  // namespace shortwave::sim
