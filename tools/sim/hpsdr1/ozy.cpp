#include "tools/sim/bitstream.hpp"
#include "tools/sim/families.hpp"
#include "tools/sim/hpsdr1/board.hpp"
#include "tools/sim/usb_radio.hpp"

namespace shortwave::sim {
namespace hpsdr1 {
namespace {

// USB holds back what does not fit in the board's small queue, so that cannot overflow.
constexpr std::array usbProducts{
    Product{"ozy", Kind::Atlas, 0, 28, 3, 122.88e6, {}, 0, 100000},
    Product{"janus", Kind::Janus, 0, 28, 1, 12.288e6, {}, 0, 100000},
};

class Ozy final : public UsbRadio {
public:
    Ozy(World& world, const Product& product)
        : UsbRadio(world, {0xFFFE, 0x0007, "", "", true, {0x02, 0x84, 0x86}}),
          product_(product),
          board_(world, product) {}

    void step(Clock::time_point now) override {
        serveHost();

        const auto due = flowing() && now > began_
                             ? static_cast<std::uint64_t>(toSeconds(now - began_) * board_.framesPerSecond() *
                                                          (1 + config_.clockPpm * 1e-6))
                             : made_;
        for (std::array<Byte, 512> frame{}; made_ < due; ++made_) {
            board_.makeFrame(frame);
            queueSamples(frame);
        }
        serveHost();
        // What no transfer has taken must fit the board's buffers.
        while (toHost_.size() > 8192) toHost_.resize(toHost_.size() - 512);
    }

    void describe(Facts& facts) const override {
        board_.describe(facts);
        describePort(facts);
        facts.insert({{"running", facts["usb.reading"]},
                      {"programmed", programRuns_},
                      {"fpga_loaded", fpgaLoaded_},
                      {"run_began", toSeconds(began_.time_since_epoch())}});
        facts["line_gain"] = 1.5 * codecGain_ - 34.5;
        facts["mic.line"] = codecSource_ == 0x10 ? 1 : 0;
        facts["mic.boost"] = codecSource_ == 0x15 ? 1 : 0;
    }

    bool control(const SetupPacket& setup, ByteSpan data) override {
        if (data.size() > 64) world_.complain("a control request carried more than 64 bytes");
        if (setup.request == 0xA0 && setup.type == 0x40) return writeRam(setup.value, data);
        if (!programRuns_) return false;
        switch (setup.request) {
            case 0x0D:
                std::copy_n("20090524", std::min<std::size_t>(data.size(), 8), data.begin());
                return setup.value == 7;
            case 0x01: return true;
            case 0x02: return loadFpga(setup.index, data);
            case 0x08: return writeCodec(setup.value, data);
            case 0x81: return data.size() == 2 && readI2c(setup.value, data);
            default: return false;
        }
    }

    void take(ByteView bytes, Clock::time_point arrival) override {
        if (!fpgaLoaded_) return;
        if (bytes.size() % 512 != 0) return world_.complain("a transfer was not a whole number of frames");
        for (std::size_t offset = 0; offset < bytes.size(); offset += 512) {
            if (losesUnkey(!bitOf(bytes[offset + 3], 0))) continue;
            const double before = flowing() ? board_.framesPerSecond() : 0;
            board_.takeFrame(bytes.subspan(offset, 512), arrival, flowing());
            ++world_.record["commands"];
            hadFrames_ = true;
            if (board_.framesPerSecond() == before) continue;
            began_ = arrival;
            made_ = 0;
            board_.beginRun(arrival + 1s);
        }
    }

    bool give(Byte endpoint, ByteSpan transfer, std::size_t& filled) override {
        if (endpoint == 0x84) {
            if (!flowing() || Clock::now() < nextWideband_) return false;
            nextWideband_ = Clock::now() + 50ms;
            filled = std::min<std::size_t>(transfer.size(), 8192);
            board_.captureWideband(widebandFrames_++, 0, transfer.first(filled));
            return true;
        }
        const std::size_t size = std::min(transfer.size() - filled, toHost_.size() / 512 * 512);
        moveToHost(transfer.subspan(filled, size));
        filled += size;
        return filled == transfer.size();
    }

private:
    [[nodiscard]] bool flowing() const { return fpgaLoaded_ && hadFrames_ && board_.delivers(); }

    bool writeRam(unsigned address, ByteView data) {
        if (address != 0xE600) {
            if (!held_) world_.complain("its program was written while its processor was running");
            world_.record["program_bytes"] += static_cast<double>(data.size());
            hasProgram_ = true;
            return true;
        }
        held_ = !data.empty() && data[0] == 1;
        programRuns_ = !held_ && hasProgram_;
        leavesBus_ = programRuns_;
        return true;
    }

    bool loadFpga(unsigned phase, ByteView data) {
        if (phase == 0) world_.flash.content.clear();
        if (phase == 1) world_.flash.content.insert(world_.flash.content.end(), data.begin(), data.end());
        fpgaLoaded_ = phase == 2 && configuresCycloneII(world_.flash.content);
        hadFrames_ = false;
        return phase < 2 || fpgaLoaded_;
    }

    bool writeCodec(unsigned device, ByteView data) {
        if (device != (product_.kind == Kind::Janus ? 0x1A : 0x1B) || data.size() != 2) return false;
        if (data[0] == 0x08) codecSource_ = data[1];
        if (data[0] == 0x00) codecGain_ = data[1];
        return true;
    }

    bool readI2c(unsigned device, ByteSpan data) const {
        const bool keyed = board_.powered();
        std::map<unsigned, unsigned> words{{0x10, (board_.overloaded() ? 0U : 0x100U) | 34U},
                                           {0x15, 18},
                                           {0x16, keyed ? exciterReading : 0},
                                           {0x17, product_.bridge.forward(world_.panel, keyed)},
                                           {0x18, product_.bridge.reverse(world_.panel, keyed)}};
        for (unsigned board = 1; board < quirks_.mercuries; ++board) words[0x10 + board] = 0x100 | (34 + board);
        if (product_.kind == Kind::Janus || !words.contains(device)) return false;
        writeBig(data, 0, 2, words.at(device));
        return true;
    }

    const Product& product_;
    Board board_;

    bool held_ = false;
    bool hasProgram_ = false;
    bool programRuns_ = false;
    bool fpgaLoaded_ = false;
    bool hadFrames_ = false;
    Byte codecSource_ = 0;
    Byte codecGain_ = 0;
    Clock::time_point began_;
    std::uint64_t made_ = 0;
    Clock::time_point nextWideband_;
    std::uint64_t widebandFrames_ = 0;
};

}  // namespace
}  // namespace hpsdr1

void addOzyModels(std::vector<ModelEntry>& models) {
    addRows<hpsdr1::Ozy>(models, "hpsdr1", true, hpsdr1::usbProducts);
}

}  // namespace shortwave::sim
