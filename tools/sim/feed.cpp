#include "tools/sim/feed.hpp"

namespace shortwave::sim {

void Feed::restart(Clock::time_point now, double packetsPerSecond) {
    count_ = number_ = 0;
    delayed_.clear();
    resume(now, packetsPerSecond);
}

void Feed::resume(Clock::time_point now, double packetsPerSecond) {
    origin_ = now;
    originCount_ = count_;
    period_ = 1 / (packetsPerSecond * (1 + config_->clockPpm * 1e-6));
}

bool Feed::befall(ByteSpan packet, const Send& send) {
    const Fault fault = faults_.front();
    if (fault.kind != Fault::Kind::Drop || --faults_.front().amount == 0) faults_.pop_front();
    Bytes copy(packet.begin(), packet.end());
    switch (fault.kind) {
        case Fault::Kind::Drop: return false;
        case Fault::Kind::Repeat: send(copy); break;
        case Fault::Kind::Delay:
            delayed_ = copy;
            placesToGo_ = fault.amount + 1;
            return false;
        case Fault::Kind::Stray:
            stamp_(copy, number_ + fault.amount);
            send(copy);
            break;
        case Fault::Kind::Renumber: stamp_(packet, number_ = fault.amount); break;
        case Fault::Kind::Mangle:
            send(ByteView(copy).first(copy.size() - 1));
            copy.push_back(0);
            send(copy);
            copy.pop_back();
            copy[checkedByte_] ^= 0x55U;
            send(copy);
            break;
    }
    return true;
}

void Feed::emit(ByteSpan packet, const Send& send) {
    stamp_(packet, number_);
    const bool lost =
        config_->quirks.iqBlocked ||
        (config_->quirks.lossRate > 0 && std::uniform_real_distribution<>()(random_) < config_->quirks.lossRate);
    if ((faults_.empty() || !delayed_.empty() || befall(packet, send)) && !lost) send(packet);
    if (!delayed_.empty() && --placesToGo_ == 0) send(std::exchange(delayed_, {}));
    ++count_;
    ++number_;
}

}  // namespace shortwave::sim
