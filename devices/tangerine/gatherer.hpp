#pragma once

#include <algorithm>
#include <bitset>

#include "devices/tangerine/wire.hpp"

namespace shortwave::tangerine {

// Joins the packets that the FT8 and WSPR channels send for each subchannel, so that a loss is the same in all.
class Gatherer {
public:
    void restart(std::size_t subchannels) {
        subchannels_ = subchannels;
        for (Round& round : rounds_) round = {0, {}, Bytes(subchannels * packetBytes)};
    }

    // Once all of that counter have come: the packets, end to end.
    std::optional<ByteView> add(const DataPacket& data, ByteView packet) {
        if (data.subchannel >= subchannels_) return std::nullopt;
        Round& round = rounds_.at(data.counter % rounds_.size());
        if (std::exchange(round.counter, data.counter) != data.counter) round.present.reset();
        std::ranges::copy(packet, &round.bytes[data.subchannel * packetBytes]);
        if (round.present.set(data.subchannel).count() != subchannels_) return std::nullopt;
        return round.bytes;
    }

private:
    struct Round {
        std::uint64_t counter = 0;
        std::bitset<mostSubchannels> present;
        Bytes bytes;
    };

    std::size_t subchannels_ = 0;
    std::array<Round, 4> rounds_;
};

}  // namespace shortwave::tangerine
