#include "devices/transmit/guard.hpp"

#include <algorithm>

#include "transport/os/process.hpp"

namespace shortwave {
namespace {

constexpr unsigned mostStarts = 5;

// Installed, under any prefix; in a build tree; and copied by hand.
std::filesystem::path findGuard() {
    for (const char* folder : {SHORTWAVE_GUARD_FROM_MODULE, "../bin", "."}) {
        std::filesystem::path file = folderOfThisCode() / folder / SHORTWAVE_GUARD_FILE;
        if (std::error_code ignored; exists(file, ignored)) return file;
    }
    throw std::runtime_error("it is not in " +
                             (folderOfThisCode() / SHORTWAVE_GUARD_FROM_MODULE).lexically_normal().string());
}

}  // namespace

void addPacket(GuardOrders& orders, GuardOrders::Packet::Role role, unsigned port, ByteView bytes) {
    const auto used = std::ranges::count_if(orders.packets, [](const auto& packet) { return packet.size != 0; });
    GuardOrders::Packet& packet = orders.packets.at(static_cast<std::size_t>(used));
    packet = {role, static_cast<std::uint16_t>(port), static_cast<std::uint16_t>(bytes.size())};
    std::ranges::copy(bytes, packet.bytes.begin());
}

void Guard::start() {
    if (process_ && process_->hasEnded()) process_.reset();
    if (process_ || starts_ > mostStarts) return;
    try {
        if (starts_++ == mostStarts) throw std::runtime_error("it keeps ending");
        process_.emplace(findGuard());
        delivered_ = !armed();
        unsent_ = {};
    } catch (const std::exception& failure) {
        starts_ = mostStarts + 1;
        log::warning(
            "cannot start shortwave-guard ({}); if this program crashes, is killed or freezes while it "
            "transmits, the radio may stay keyed until it is switched off",
            failure.what());
    }
}

void Guard::order(const GuardOrders& orders) {
    if (orders == orders_) return;
    orders_ = orders;
    delivered_ = false;
    beat();
}

void Guard::beat() {
    if (process_) start();
    if (!process_ || !flush()) return;
    message_.kind = delivered_ ? GuardMessage::Kind::SignOfLife : GuardMessage::Kind::Orders;
    if (!delivered_) message_.orders = orders_;
    unsent_ = std::as_bytes(std::span(&message_, 1)).first(delivered_ ? 1 : sizeof message_);
    delivered_ = true;
    flush();
}

bool Guard::flush() {
    if (process_ && !unsent_.empty()) unsent_ = unsent_.subspan(process_->send(unsent_));
    return unsent_.empty();
}

}  // namespace shortwave
