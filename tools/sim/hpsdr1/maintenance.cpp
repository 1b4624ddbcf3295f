#include "tools/sim/hpsdr1/maintenance.hpp"

namespace shortwave::sim::hpsdr1 {
namespace {

FlashWriter::Fitting flashOf(const Product& product) {
    if (product.kind == Kind::Lite2) return {Fpga::Ep4ce22, 0x100000, true};
    if (product.id == 4) return {Fpga::Ep4ce115, 0x210000};
    if (product.id == 5 || product.id == 10) return {Fpga::Ep4cgx150, 0x400000};
    return {Fpga::Ep3c40, 0x100000};
}

}  // namespace

Maintenance::Maintenance(World& world, const Product& product, Answer answer)
    : world_(world),
      product_(product),
      writer_(world, flashOf(product), [answer = std::move(answer)](Endpoint host, FlashWriter::Done done) {
          answer(host, done == FlashWriter::Done::Erase ? 3 : 4);
      }) {}

bool Maintenance::intercepts(const Arrival& arrival, bool running) {
    if (!writer_.hears(arrival)) return true;
    if (arrival.port != (world_.config.port != 0 ? world_.config.port : 1024)) return false;
    // Classic gateware answers whoever last searched by broadcast, and not the sender of an order.
    const bool searches = arrival.broadcast && startsWith(arrival.bytes, {0xEF, 0xFE, 0x02});
    if (product_.kind == Kind::Lite2 ? !running : searches) writer_.sendAnswersTo(arrival.source);
    if (arrival.bytes.size() < 4 || !startsWith(arrival.bytes, {0xEF, 0xFE, 0x03})) return false;
    if (running) world_.complain("a maintenance packet came while it was running");
    if (!running && product_.kind < Kind::Berry) takeOrder(arrival);
    return true;
}

std::optional<std::uint32_t> Maintenance::takeSideCommand(unsigned address, std::uint32_t value) {
    const auto cell = [&](unsigned number) -> double& { return world_.record["stored.cell" + std::to_string(number)]; };
    if (address == 0x3A && value == 1) {
        Address stored;
        for (unsigned number = 8; number < 12; ++number)
            stored.value = stored.value << 8U | static_cast<unsigned>(cell(number));
        // The stored address is used, and DHCP is not preferred.
        writer_.storeAddress((static_cast<unsigned>(cell(6)) & 0xA0U) == 0x80 ? stored : Address{});
        return value;
    }
    const unsigned number = value >> 12U & 15U;
    const bool holdsAddress = number == 6 || (number >= 8 && number < 12);
    if (address != 0x3D || (value >> 16U & 0xFFU) != 0xAC || !holdsAddress) return std::nullopt;
    // The chip gives nine bits, the high one first.
    if (value >> 24U == 7 && (value & 0xF00U) == 0xC00) return static_cast<std::uint32_t>(cell(number)) << 8U;
    if (value >> 24U != 6 || (value & 0xF00U) != 0) return std::nullopt;
    cell(number) = value & 0xFFU;
    ++world_.record["permanent_writes"];
    return value;
}

void Maintenance::takeOrder(const Arrival& arrival) {
    const Bytes& bytes = arrival.bytes;
    const bool classic = product_.kind != Kind::Lite2;
    if (arrival.broadcast && classic) {
        if (bytes.size() >= 13 && MacAddress::at(bytes, 3) == world_.mac())
            writer_.storeAddress({static_cast<std::uint32_t>(readBig(bytes, 9, 4))});
    } else if (product_.version == 15) {
        // The ANAN-10E's gateware has neither order.
        return;
    } else if (bytes[3] == 2) {
        if (arrival.broadcast) world_.complain("a broadcast erased its flash");
        writer_.takeErase(arrival.time);
        // Its receiver waits for ever for the order to be taken.
        if (classic && writer_.state() == FlashWriter::State::Writing) writer_.hang();
    } else if (bytes[3] == 1 && bytes.size() == 264) {
        writer_.takeBlock(arrival.time, readBig(bytes, 4, 4), ByteView(bytes).subspan(8));
    }
}

}  // namespace shortwave::sim::hpsdr1
