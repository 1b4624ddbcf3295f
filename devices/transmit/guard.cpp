#include "devices/transmit/guard.hpp"

#include <algorithm>

namespace shortwave {
namespace {

constexpr unsigned mostStarts = 5;

// Installed, under any prefix; in a build tree; and copied by hand.
std::filesystem::path findGuard() {
    for (const char* folder : {SHORTWAVE_GUARD_FROM_MODULE, "../bin", "."}) {
        std::filesystem::path file = folderOfThisCode() / folder / "shortwave-guard";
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
    if (process_ || starts_ > mostStarts) return;
    try {
        if (starts_++ == mostStarts) throw std::runtime_error("it keeps ending");
        process_.emplace(findGuard());
        delivered_ = !armed();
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
    if (process_ && process_->hasEnded()) {
        process_.reset();
        start();
    }
    if (!process_) return;
    const auto message = std::as_bytes(std::span(&orders_, 1));
    delivered_ = process_->send(delivered_ ? message.first(1) : message) || delivered_;
}

}  // namespace shortwave
