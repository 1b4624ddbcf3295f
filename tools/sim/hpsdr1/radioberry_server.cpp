#include "tools/sim/hpsdr1/radioberry_server.hpp"

namespace shortwave::sim::hpsdr1 {

RadioberryServer::RadioberryServer(World& world, Board& board) : world_(&world), board_(&board) {
    // A program died while keyed, so the gateware holds another frequency than the server last saw unkeyed.
    if (world.config.quirks.leftInUse) seen_[0x04] = 7100000;
}

void RadioberryServer::chooseLowPass(ByteView first, ByteView second) {
    const auto addressOf = [](ByteView frame) { return frame[3] >> 1U; };
    for (const ByteView frame : {first, second}) {
        if (addressOf(frame) == 0x02) firstReceiver_ = static_cast<double>(readBig(frame, 4, 4));
    }
    if (addressOf(first) != 0x09 && addressOf(second) != 0x09) return;
    // It looks for the manual bit in either frame, whatever its address.
    const ByteView manual = bitOf(second[5], 6) ? second : first;
    board_->alexLowPass = bitOf(manual[5], 6) ? manualLowPass(manual[7]) : automaticLowPass(firstReceiver_);
}

void RadioberryServer::takePacket(ByteView packet, Clock::time_point arrival, bool streaming) {
    const std::array frames{packet.subspan(8, 512), packet.subspan(520)};
    mox_ = bitOf(frames[0][3], 0);
    chooseLowPass(frames[0], frames[1]);
    for (const ByteView frame : frames) {
        const Byte c0 = frame[3];
        const auto value = static_cast<std::uint32_t>(readBig(frame, 4, 4));
        if ((c0 >> 1U & 0x3DU) == 0x3D) world_->complain("a frame wrote to the PA bias chip");
        if (std::exchange(seen_.at(c0), value) == value) continue;
        board_->takeCommand(c0, c0 == 0x15 ? seen_[0x14] : value, arrival, streaming);
    }
    board_->showPath(arrival);
    for (const ByteView frame : frames) {
        if (mox_) board_->takeRows(frame.subspan(8), arrival);
    }
}

void RadioberryServer::runTimer(Clock::time_point now, bool streaming) {
    if (now < nextTimer_) return;
    nextTimer_ = now + 100ms;
    if (streaming) board_->takeCommand(mox_ ? 1 : 0, seen_[mox_ ? 1 : 0], now, streaming);
}

}  // namespace shortwave::sim::hpsdr1
