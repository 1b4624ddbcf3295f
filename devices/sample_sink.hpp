#pragma once

#include <array>
#include <bitset>

#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave {

inline constexpr std::size_t mostReceivers = 28;
inline constexpr std::size_t mostChannels = 32;
using ChannelSet = std::bitset<mostChannels>;

// Counts changes of the wanted state.
using Revision = std::uint64_t;

// The newest wanted state that has been sent, and the time from which samples are sure to reflect it.
struct Currency {
    Revision revision = 0;
    Duration from{};
};

// Samples of several channels over one stretch of time, still in their packets. A loss shows as a jump in `time`:
// within one run by exactly the samples lost, and to a new run if the wire does not say how many.
struct SampleBlock {
    ChannelSet channels;
    std::array<const Byte*, mostChannels> first{};
    WireFormat format = WireFormat::Big24;
    bool conjugate = false;
    std::size_t stride = 0;
    std::size_t count = 0;
    SampleTime time{};

    // Captures and wideband frames have pauses between them, which are no loss.
    bool beginsBurst = false;
    bool endsBurst = false;

    // With `beginsBurst`: samples of earlier bursts that never came.
    std::size_t lostBefore = 0;

    Currency currency{};

    void carry(std::size_t channel, const Byte* start) {
        channels.set(channel);
        first.at(channel) = start;
    }

    // Lays out `number` channels that take turns from `start` on.
    void interleave(const Byte* start, std::size_t number) {
        for (std::size_t channel = 0; channel < number; ++channel) first[channel] = start + channel * sizeOf(format);
        channels = (1ULL << number) - 1;
    }
};

// Called on a radio's loop, so it must not wait.
class SampleSink : Pinned {
public:
    virtual ~SampleSink() = default;
    virtual void write(const SampleBlock& block) = 0;
    // The end of a batch: time to wake the reader.
    virtual void publish() = 0;
};

}  // namespace shortwave
