#include "devices/wanted.hpp"

#include <algorithm>

namespace shortwave {

ChannelSet Wanted::channels() const {
    ChannelSet all;
    for (const Route& route : routes) all |= route.channels;
    return all;
}

ChannelSet Wanted::carried() const {
    const ChannelSet tunable((1ULL << tuning.receivers.size()) - 1);
    return slices.empty() || (channels() & tunable).none() ? channels() : channels() | tunable;
}

std::size_t Wanted::receiversNeeded() const {
    const ChannelSet inUse = carried();
    std::size_t count = tuning.receivers.size();
    while (count != 0 && !inUse[count - 1]) --count;
    return count;
}

std::optional<Band> Wanted::tunedSpan(Input input) const {
    const ChannelSet inUse = channels();
    std::optional<Band> span;
    for (std::size_t channel = 0; channel < tuning.receivers.size(); ++channel) {
        const ReceiverState& receiver = tuning.receivers[channel];
        if (!inUse[channel] || receiver.input != input) continue;
        const Band sofar = span.value_or(Band{receiver.frequency, receiver.frequency});
        span = {std::min(sofar.lowest, receiver.frequency), std::max(sofar.highest, receiver.frequency)};
    }
    return span;
}

double Wanted::gain(Input input, Gain element) const {
    const auto entry = gains.find({input, element});
    return entry == gains.end() ? 0 : entry->second;
}

unsigned Wanted::receiveLines() const {
    if (!settings.linesRx.given()) return outputLines;
    std::size_t first = 0;
    while (first < receiversNeeded() && !uses(first)) ++first;
    return settings.linesRx.at(tuning.receivers[first].frequency + settings.transverterHz);
}

unsigned Wanted::transmitLines() const {
    return settings.linesTx.given() ? settings.linesTx.at(tuning.transmitter.frequency + settings.transverterHz)
                                    : outputLines;
}

Duration Wanted::latency() const {
    Duration shortest = 1s;
    for (const Route& route : routes) shortest = std::min(shortest, route.latency);
    return shortest;
}

std::size_t Wanted::socketBytes() const {
    constexpr std::size_t withoutStreams = std::size_t{1024} * 1024;
    std::size_t largest = routes.empty() ? withoutStreams : 0;
    for (const Route& route : routes) largest = std::max(largest, route.socketBytes);
    return largest;
}

}  // namespace shortwave
