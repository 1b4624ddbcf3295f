#include "tools/sim/hpsdr2/maintenance.hpp"

#include <algorithm>

namespace shortwave::sim::hpsdr2 {
namespace {

FlashWriter::Fitting flashOf(const Product& product) {
    if (product.id <= 1) return {Fpga::Ep3c40, 0x100000};
    if (product.id == 3) return {Fpga::Ep4ce115, 0x210000};
    return {Fpga::Ep4cgx150, 0x400000};
}

}  // namespace

Maintenance::Maintenance(World& world, const Product& product, Answer answer)
    : world_(world),
      product_(product),
      answer_(std::move(answer)),
      writer_(world, flashOf(product), [this](Endpoint host, FlashWriter::Done done) { acknowledge(host, done); }) {}

bool Maintenance::intercepts(const Arrival& arrival, bool running) {
    if (!writer_.hears(arrival)) return true;
    writer_.sendAnswersTo(arrival.source);
    const Bytes& bytes = arrival.bytes;
    if (arrival.port != (world_.config.port != 0 ? world_.config.port : 1024) || bytes.size() < 60) return false;
    lastNumber_ = readBig(bytes, 0, 4);
    if (startsWith(bytes, {0xEF, 0xFE}) || bytes[4] == 0 || bytes[4] == 2) return false;
    if (running) world_.complain("a maintenance packet came while it was running");
    if (!running && !product_.isSaturn() && product_.id != 2) takeOrder(arrival);
    return true;
}

void Maintenance::takeOrder(const Arrival& arrival) {
    const Bytes& bytes = arrival.bytes;
    if (bytes[4] == 3 && arrival.broadcast && MacAddress::at(bytes, 5) == world_.mac()) {
        writer_.storeAddress({static_cast<std::uint32_t>(readBig(bytes, 11, 4))});
    } else if (bytes[4] == 4 && !arrival.broadcast) {
        writer_.takeErase(arrival.time);
        if (std::exchange(world_.flash.mishaps.eraseReceiptLost, false)) return;
        // It acknowledges for as long as the order waits to be taken, which in a write is until a time-out.
        const unsigned receipts = writer_.state() == FlashWriter::State::Erasing ? 1 : 50;
        for (unsigned i = 0; i < receipts; ++i) acknowledge(arrival.source, FlashWriter::Done::Erase);
    } else if (bytes[4] == 5 && !arrival.broadcast && bytes.size() == 265) {
        writer_.takeBlock(arrival.time, readBig(bytes, 5, 4), ByteView(bytes).subspan(9));
    }
}

void Maintenance::acknowledge(Endpoint host, FlashWriter::Done done) {
    const bool block = done == FlashWriter::Done::Block;
    Bytes reply(60);
    writeBig(reply, 0, 5, block ? lastNumber_ << 8U | 4U : 3U);
    std::copy_n(world_.mac().bytes.begin(), 6, &reply[5]);
    reply[11] = 19;
    reply[12] = product_.id;
    if (block && world_.config.quirks.protocolVersion >= 38) writeBig(reply, 13, 2, writer_.sum());
    answer_(host, reply);
}

}  // namespace shortwave::sim::hpsdr2
