#include <algorithm>

#include "tools/sim/families.hpp"
#include "tools/sim/hpsdr1/maintenance.hpp"
#include "tools/sim/hpsdr1/radioberry_server.hpp"
#include "transport/os/sockets.hpp"

namespace shortwave::sim {
namespace hpsdr1 {
namespace {

// When a Red Pitaya's queue is full its server waits, and so do the packets.
constexpr std::size_t socketRows = 4000;

constexpr std::array networkProducts{
    Product{"metis", Kind::Atlas, 0, 30, 3},
    Product{"hermes", Kind::Hermes, 1, 32, 4, 122.88e6, {}, 4},
    Product{"anan10e", Kind::Hermes, 1, 15, 2, 122.88e6, {}, 2},
    Product{"angelia", Kind::TwoConverters, 4, 60, 7, 122.88e6, {}, 5},
    Product{"orion", Kind::TwoConverters, 5, 52, 7, 122.88e6, {5, 0.108, 0.108, 4, 2}, 5},
    Product{"orion2", Kind::OrionMk2, 10, 27, 7, 122.88e6, {5, 0.12, 0.15, 32, 28}, 5},
    Product{"hermeslite", Kind::Lite1, 6, 31, 2, 73.728e6},
    Product{"hermeslite2", Kind::Lite2, 6, 74, 4, 76.8e6, {3.3, 1.5, 1.5, 6, 6}, 4, 4096},
    Product{"radioberry", Kind::Berry, 6, 73, 4, 76.8e6, {}, 4, 4096},
    Product{"redpitaya", Kind::Pitaya, 1, 32, 4, 125e6, {}, 0, 1900 + socketRows},
    Product{"redpitaya_rx", Kind::PitayaReceiver, 1, 25, 8, 125e6, {}, 0, 100000, 192000},
    Product{"redpitaya_rx_122", Kind::PitayaReceiver, 1, 25, 8, 122.88e6, {}, 0, 100000},
};

class EthernetRadio final : public Radio {
public:
    EthernetRadio(World& world, const Product& product)
        : Radio(world),
          product_(product),
          lite2_(product.kind == Kind::Lite2),
          pitaya_(product.kind >= Kind::Pitaya),
          board_(world, product),
          port_({config_.address, config_.port != 0 ? config_.port : std::uint16_t{1024}}, Port::Hears::BroadcastsToo),
          samples_(config_, stamp(), 520),
          wideband_(config_, stamp(), 2),
          maintenance_(world, product, [this](Endpoint host, Byte state) { answer(port_, host, identity(state)); }) {
        if (lite2_) sidePort_.emplace(Endpoint{config_.address}.withPort(port_.number() + 1U));
        if (product.kind == Kind::Berry) berry_.emplace(world, board_);
    }

    void step(Clock::time_point now) override {
        for (const Arrival& arrival : collect({&port_, sidePort_ ? &*sidePort_ : nullptr})) {
            sendDue(std::min(now, arrival.time));
            take(arrival);
        }
        maintenance_.step(now);
        if (berry_) berry_->runTimer(now, running_);
        const bool watchdogFired = lite2_ && now - lastFrames_ > 12s;
        if (((port_.takeUnreachable() && !isServer()) || watchdogFired) && running_) stop();
        sendDue(now);
    }

    void describe(Facts& facts) const override {
        board_.describe(facts);
        facts.insert({{"running", running_}, {"run_began", toSeconds(runBegan_.time_since_epoch())}});
    }

    void inject(const Fault& fault) override {
        (fault.stream == Fault::Stream::Wideband ? wideband_ : samples_).inject(fault);
    }
    [[nodiscard]] bool faultsPending() const override { return samples_.faultsPending() || wideband_.faultsPending(); }

private:
    // A program speaks the protocol, and not the gateware.
    [[nodiscard]] bool isServer() const { return pitaya_ || berry_; }

    [[nodiscard]] Feed::Stamp stamp() const {
        return [mask = lite2_ ? 0xFFFFFU : ~0U](ByteSpan packet, std::uint64_t number) {
            writeBig(packet, 4, 4, number & mask);
        };
    }

    void take(const Arrival& arrival) {
        const Bytes& bytes = arrival.bytes;
        if (berry_) host_ = arrival.source;
        if (maintenance_.intercepts(arrival, running_)) return;
        if (bytes.size() < 4 || !startsWith(bytes, {0xEF, 0xFE})) return;
        if (lite2_ && !running_ && arrival.port == port_.number()) host_ = arrival.source;
        if (bytes[2] == 2) return takeProbe(arrival);
        if (arrival.port != port_.number()) return takeSideCommand(arrival);
        if (arrival.broadcast || bytes.size() != (bytes[2] == 4 ? 64 : 1032))
            return world_.complain("a packet had the wrong size, or was broadcast");
        if (bytes[2] == 4) return takeRun(arrival);
        if (bytes[2] != 1 || bytes[3] != 2) return world_.complain("a packet of an unknown kind came");
        if (losesUnkey(!bitOf(bytes[11], 0))) return;
        if (bitOf(bytes[11], 0) && world_.keyedPacketsToLose != 0) {
            --world_.keyedPacketsToLose;
            return;
        }
        ++world_.record["commands"];
        lastFrames_ = arrival.time;
        const double before = board_.framesPerSecond();
        if (berry_) {
            berry_->takePacket(bytes, arrival.time, running_);
        } else {
            board_.takeFrame(ByteView(bytes).subspan(8, 512), arrival.time, running_);
            board_.takeFrame(ByteView(bytes).subspan(520), arrival.time, running_);
        }
        if (board_.framesPerSecond() != before) samples_.resume(arrival.time, board_.framesPerSecond() / 2);
    }

    [[nodiscard]] Bytes identity(Byte state) const {
        const auto id = static_cast<Byte>(quirks_.boardId.value_or(product_.id));
        Bytes reply(60, lite2_ || isServer() ? 0 : id);
        writeBig(reply, 0, 3, 0xEFFE00U | (berry_ ? 2 : state));
        std::copy_n(world_.mac().bytes.begin(), 6, &reply[3]);
        if (berry_) writeBig(reply, 3, 6, 0x000102030405);
        reply[9] = product_.version;
        reply[10] = id;
        if (product_.kind == Kind::PitayaReceiver) std::copy_n("R_PITAYA", 8, &reply[11]);
        if (product_.hasLite2Gateware() || product_.kind == Kind::PitayaReceiver)
            reply[19] = static_cast<Byte>(board_.receiversFitted());
        if (lite2_) writeBig(reply, 20, 2, 0x4502);
        return reply;
    }

    void takeProbe(const Arrival& arrival) {
        ++world_.record["probes"];
        const bool mayBeBroadcast = arrival.broadcast || !broadcastsAreOrdinary();
        const bool heard = quirks_.answersOnlyUnicast ? !arrival.broadcast : mayBeBroadcast || lite2_ || isServer();
        if (quirks_.answersNoSearch || !heard || (isServer() && arrival.bytes[3] != 0)) return;
        const bool aside = arrival.port != port_.number();
        answer(aside && sidePort_ ? *sidePort_ : port_, lite2_ && !aside ? host_ : arrival.source,
               identity(running_ ? 3 : 2));
    }

    void takeSideCommand(const Arrival& arrival) {
        const Bytes& bytes = arrival.bytes;
        if (bytes.size() != 60 || !startsWith(bytes, {0xEF, 0xFE, 0x05, 0x7F}) || !sidePort_) return;
        if (bitOf(bytes[4], 0)) world_.complain("a command on port 1025 had the MOX bit");
        Bytes reply = identity(running_ ? 3 : 2);
        const unsigned address = bytes[4] >> 1U & 0x3FU;
        const auto value = static_cast<std::uint32_t>(readBig(bytes, 5, 4));
        const auto result = running_ ? std::nullopt : maintenance_.takeSideCommand(address, value);
        writeBig(reply, 23, 4, result ? *result : board_.write(address, value, running_));
        answer(*sidePort_, arrival.source, reply);
    }

    void takeRun(const Arrival& arrival) {
        const unsigned flags = arrival.bytes[3];
        if (isServer() && flags > 3) return;
        ++world_.record["commands"];
        if (!bitOf(flags, 0)) return stop();
        if (!lite2_) host_ = arrival.source;
        if (bitOf(flags, 1) && !widebandOn_) wideband_.resume(arrival.time, 190);
        widebandOn_ = bitOf(flags, 1) && (lite2_ || board_.isClassic());
        if (std::exchange(running_, true) && !pitaya_) return;
        ++world_.record["starts"];
        port_.takeUnreachable();
        runBegan_ = lastFrames_ = arrival.time;
        board_.beginRun(arrival.time);
        // A Radioberry's server begins by reading out whatever its queue holds.
        samples_.restart(arrival.time - (berry_ ? fromSeconds(16 / board_.framesPerSecond()) : 0s),
                         board_.framesPerSecond() / 2);
        wideband_.restart(arrival.time, 190);
    }

    void stop() {
        running_ = widebandOn_ = false;
        // The others stay keyed.
        if (lite2_) board_.unkey();
    }

    void sendDue(Clock::time_point now) {
        std::array<Byte, 1032> packet{0xEF, 0xFE, 0x01, 0x06};
        const Feed::Send toHost = [this](ByteView bytes) {
            if (board_.delivers()) send(port_, host_, bytes);
        };
        while (running_ && samples_.due(now)) {
            board_.makeFrame(ByteSpan(packet).subspan(8, 512));
            board_.makeFrame(ByteSpan(packet).subspan(520));
            // What was left in its queue from before the start.
            if (samples_.count() < (berry_ ? 8 : (lite2_ ? 3 : 2)) && !pitaya_) std::fill_n(&packet[16], 496, 0x55);
            samples_.emit(packet, toHost);
        }
        packet[3] = 0x04;
        const std::uint64_t perFrame = lite2_ ? 4 : 32;
        while (widebandOn_ && wideband_.due(now)) {
            board_.captureWideband(wideband_.count() / perFrame, wideband_.count() % perFrame * 512,
                                   ByteSpan(packet).subspan(8));
            wideband_.emit(packet, toHost);
        }
    }

    const Product& product_;
    const bool lite2_;
    const bool pitaya_;
    Board board_;
    std::optional<RadioberryServer> berry_;
    Port port_;
    std::optional<Port> sidePort_;
    Feed samples_;
    Feed wideband_;
    Maintenance maintenance_;
    Endpoint host_;
    bool running_ = false;
    bool widebandOn_ = false;
    Clock::time_point lastFrames_;
    Clock::time_point runBegan_;
};

}  // namespace
}  // namespace hpsdr1

void addHpsdr1Models(std::vector<ModelEntry>& models) {
    addRows<hpsdr1::EthernetRadio>(models, "hpsdr1", false, hpsdr1::networkProducts);
}

}  // namespace shortwave::sim
