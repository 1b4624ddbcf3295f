#include "tools/sim/flash_writer.hpp"

#include <numeric>

namespace shortwave::sim {

FlashWriter::FlashWriter(World& world, const Fitting& fitting, Answer answer)
    : world_(world), flash_(world.flash), fitting_(fitting), answer_(std::move(answer)) {
    if (std::exchange(flash_.restarting, false)) state_ = State::Starting;
    if (flash_.holds != Flash::Holds::WhatItCameWith) load();
}

void FlashWriter::load() {
    const bool suits =
        flash_.feedsCycloneV ? configuresCycloneV(flash_.content) : configures(flash_.content, fitting_.fpga);
    const bool loads = suits && flash_.holds == Flash::Holds::WhatWasSent;
    world_.record["new_gateware"] = loads ? 1 : 0;
    if (!loads && !fitting_.hasFactoryImage) state_ = State::Dead;
}

void FlashWriter::step(Clock::time_point now) {
    if (state_ == State::Starting && now - since_ >= flash_.restartTakes && missed_ >= flash_.restartMisses)
        state_ = State::Idle;
    if (state_ == State::Finishing && now - since_ >= flash_.restartsAfter) restart();
    if (state_ != State::Erasing || now - since_ < flash_.eraseTakes) return;
    state_ = State::Idle;
    erased_ = true;
    if (!std::exchange(flash_.mishaps.eraseAnswerLost, false)) answer(Done::Erase);
    if (!waiting_.empty()) store(now, std::exchange(waiting_, {}));
}

bool FlashWriter::hears(const Arrival& arrival) {
    step(arrival.time);
    if (state_ == State::Starting) ++missed_;
    return state_ != State::Starting && state_ != State::Dead;
}

void FlashWriter::takeErase(Clock::time_point time) {
    if (state_ == State::Erasing) return;
    if (state_ != State::Idle) return world_.complain("an erase order came in the middle of a write");
    state_ = State::Erasing;
    since_ = time;
    flash_.erase();
    ++world_.record["erases"];
}

void FlashWriter::takeBlock(Clock::time_point time, std::size_t total, ByteView block) {
    Flash::Mishaps& mishaps = flash_.mishaps;
    if (Flash::strikes(mishaps.blockLost, stored_)) return;
    if (Flash::strikes(mishaps.strangerSearches, stored_)) host_.reset();
    if (Flash::strikes(mishaps.cablePulled, stored_)) world_.cableIn = false;
    // The count has 14 bits, and is read anew from every block.
    total_ = total % 16384;
    if (state_ == State::Erasing) {
        if (!waiting_.empty()) world_.complain("two blocks came during the erase, and its queue loses a byte of them");
        return waiting_.assign(block.begin(), block.end());
    }
    if (Flash::strikes(mishaps.blockDoubled, stored_)) {
        store(time, block);
        flash_.holds = Flash::Holds::Garbage;
    }
    store(time, block);
}

void FlashWriter::store(Clock::time_point time, ByteView block) {
    if (state_ == State::Finishing) return;
    if (!erased_) {
        world_.complain("its flash was programmed without being erased");
        flash_.holds = Flash::Holds::Garbage;
    }
    flash_.store(stored_, block);
    sum_ = std::accumulate(flash_.content.end() - std::ssize(block), flash_.content.end(), sum_);
    ++world_.record["permanent_writes"];
    if (flash_.content.size() > fitting_.room) world_.complain("the image ran past the room for it");
    if (!Flash::strikes(flash_.mishaps.answerLost, stored_)) answer(Done::Block);
    state_ = ++stored_ == total_ ? State::Finishing : State::Writing;
    since_ = time;
}

void FlashWriter::storeAddress(Address address) {
    if (std::exchange(flash_.mishaps.addressLost, false)) return;
    world_.record["stored.address"] = address.value;
    ++world_.record["permanent_writes"];
    if (address != Address{}) world_.config.address = address;
    restart();
}

void FlashWriter::restart() {
    state_ = State::Dead;
    flash_.restarting = world_.wantsReboot = true;
}

void FlashWriter::answer(Done done) {
    if (host_) answer_(*host_, done);
}

}  // namespace shortwave::sim
