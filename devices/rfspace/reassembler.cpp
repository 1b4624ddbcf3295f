#include "devices/rfspace/reassembler.hpp"

namespace shortwave::rfspace {

void Reassembler::reset() {
    pending_.clear();
    heldBlock_.clear();
    lostFraming_ = false;
}

void Reassembler::releaseBlock() {
    if (!heldBlock_.empty()) handler_({Type::Samples, heldBlock_});
    heldBlock_.clear();
}

void Reassembler::push(ByteView bytes) {
    if (lostFraming_) return;
    if (bytes.empty() && pending_.empty()) return releaseBlock();
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
    ByteView rest = pending_;
    while (rest.size() >= 2) {
        const auto length = messageLength(rest);
        lostFraming_ = !length;
        if (!length) return;
        const auto type = static_cast<Type>(rest[1] >> 5U);
        if (type == Type::Samples) releaseBlock();
        if (rest.size() < *length) break;
        const ByteView body = rest.subspan(2, *length - 2);
        if (type == Type::Samples) {
            heldBlock_.assign(body.begin(), body.end());
        } else {
            handler_({type, body});
        }
        rest = rest.subspan(*length);
    }
    pending_.erase(pending_.begin(), pending_.end() - std::ssize(rest));
}

}  // namespace shortwave::rfspace
