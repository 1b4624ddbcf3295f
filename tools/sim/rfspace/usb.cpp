#include <fmt/format.h>

#include "tools/sim/families.hpp"
#include "tools/sim/rfspace/firmware.hpp"
#include "tools/sim/usb_radio.hpp"

namespace shortwave::sim {
namespace rfspace {
namespace {

// The last is no radio, but shares the SDR-IQ's id.
constexpr std::array fifoProducts{
    Product{"sdr14", "SDR-14", 0, Kind::Sdr14, 66666667},
    Product{"sdriq", "SDR-IQ", 0x00A5FF5A, Kind::SdrIq, 66666667},
    Product{"ftdicable", "FT232R USB UART", 0, Kind::Cable, 1},
};

class FifoRadio final : public UsbRadio {
public:
    FifoRadio(World& world, const Product& product)
        : UsbRadio(world, {0x0403,
                           product.kind == Kind::Sdr14 ? std::uint16_t{0xF728} : std::uint16_t{0x6001},
                           product.ownName,
                           fmt::format("EM{:06}", world.config.unit),
                           false,
                           {0x81, 0x02}}),
          product_(product),
          firmware_(world, product) {
        // A dead program's stream stopped in the middle of a block.
        if (quirks_.leftInUse) toHost_.assign(3001, 0x80);
        fed_ = Clock::now();
    }

    void step(Clock::time_point now) override {
        serveHost();
        if (product_.kind == Kind::Sdr14 && firmware_.run() && now - fed_ > 2500ms) {
            firmware_.stop();
            ++world_.record["watchdog_expiries"];
        }
        firmware_.reportOverload(now);
        flushReplies();
        makeBlocks(now);
        serveHost();
    }

    void describe(Facts& facts) const override {
        firmware_.describe(facts);
        describePort(facts);
    }

    bool control(const SetupPacket& setup, ByteSpan /*data*/) override {
        if (setup.type != 0x40) return false;
        if (setup.request == 0x09) latency_ = std::chrono::milliseconds(setup.value);
        // A purge empties only the chip's own small buffer.
        if (setup.request == 0 && setup.value == 2)
            toHost_.erase(toHost_.begin(), toHost_.begin() + std::min<std::ptrdiff_t>(std::ssize(toHost_), 384));
        return true;
    }

    void take(ByteView bytes, Clock::time_point arrival) override {
        if (product_.kind == Kind::Cable) return world_.complain("a serial cable was written to");
        fed_ = arrival;
        firmware_.take(bytes);
        flushReplies();
    }

    // Two status bytes lead every packet, and a short one goes when the latency timer runs out.
    bool give(Byte /*endpoint*/, ByteSpan transfer, std::size_t& filled) override {
        if (transfer.size() % 64 != 0) world_.complain("a read was not a whole number of packets");
        while (transfer.size() - filled >= 64) {
            const std::size_t size = std::min<std::size_t>(toHost_.size(), 62);
            if (size < 62 && Clock::now() - lastPacket_ < latency_) return false;
            lastPacket_ = Clock::now();
            writeBig(transfer, filled, 2, 0x3160);
            moveToHost(transfer.subspan(filled + 2, size));
            filled += 2 + size;
            if (size < 62) break;
        }
        return true;
    }

private:
    void flushReplies() {
        toHost_.insert(toHost_.end(), firmware_.output.begin(), firmware_.output.end());
        firmware_.output.clear();
    }

    void makeBlocks(Clock::time_point now) {
        if (!firmware_.run()) return;
        const Run run = firmware_.run().value_or(Run{});
        const bool armed = run.mode >= 3 && blocks_ % std::max(run.blocks, 1U) == 0 && !world_.panel.trigger;
        if (std::exchange(runNumber_, run.number) != run.number) {
            blocks_ = 0;
            blockBegan_ = now;
        }
        if (armed) blockBegan_ = now;
        // USB carries about a megabyte a second.
        const Duration period = std::max<Duration>(durationOf(2048, run.rate * (1 + config_.clockPpm * 1e-6)), 8ms);
        const bool fifoFull = toHost_.size() > std::size_t{512} * 1024;
        for (Bytes block(8194); firmware_.run() && blockBegan_ + period <= now; blockBegan_ += period) {
            const std::uint64_t perCapture = run.mode == 0 ? ~std::uint64_t{0} : std::max(run.blocks, 1U);
            block[1] = 0x80;
            firmware_.makeSamples(run.real ? blocks_ % perCapture * 4096 : blocks_ * 2048, blocks_ / perCapture,
                                  ByteSpan(block).subspan(2));
            if (!fifoFull && !quirks_.iqBlocked) queueSamples(block);
            if (++blocks_ % perCapture == 0) return endCapture(run, now);
        }
    }

    void endCapture(const Run& run, Clock::time_point now) {
        const auto mode = static_cast<Byte>(run.mode);
        if (product_.kind == Kind::Sdr14) firmware_.tell(1, 0x0018, {0x81, 2, mode, static_cast<Byte>(run.blocks)});
        if (run.mode % 2 == 0) {
            firmware_.tell(1, 0x0018, {0x81, 1, mode, 0});
            firmware_.stop();
        }
        flushReplies();
        world_.panel.trigger = false;
        blockBegan_ = now + 30ms;
    }

    const Product& product_;
    Firmware firmware_;
    Duration latency_ = 16ms;
    Clock::time_point lastPacket_;
    Clock::time_point fed_;
    Clock::time_point blockBegan_;
    unsigned runNumber_ = 0;
    std::uint64_t blocks_ = 0;
};

}  // namespace
}  // namespace rfspace

void addFifoModels(std::vector<ModelEntry>& models) {
    addRows<rfspace::FifoRadio>(models, "rfspace", true, rfspace::fifoProducts);
}

}  // namespace shortwave::sim
