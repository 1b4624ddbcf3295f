#include <algorithm>

#include "tools/sim/families.hpp"
#include "tools/sim/rfspace/firmware.hpp"

namespace shortwave::sim {
namespace rfspace {
namespace {

constexpr std::array networkProducts{
    Product{"netsdr", "NetSDR", 0x04524453, Kind::NetSdr, 80e6, 4, 40, 2500, 60},
    Product{"sdrip", "SDR-IP", 0x03524453, Kind::SdrIp, 80e6, 10, 40, 2560, 60},
    Product{"cloudiq", "CloudIQ", 0x51494C43, Kind::CloudIq, 122.88e6, 4, 68, 12288, 100},
    Product{"cloudsdr", "CloudSDR", 0x44534C43, Kind::CloudSdr, 122.88e6, 4, 60, 10240, 100},
    Product{"afedri", "AFE822x SDR-Net", 0x03524453, Kind::Afedri, 79998123, 4, 32, 2500},
    Product{"relative", "Homebrew-RX", 0, Kind::Relative, 80e6, 10, 60, 2500},
};

class NetworkRadio final : public Radio {
public:
    NetworkRadio(World& world, const Product& product)
        : Radio(world),
          product_(product),
          firmware_(world, product),
          endpoint_{config_.address, config_.port != 0 ? config_.port : std::uint16_t{50000}},
          control_(endpoint_, quirks_.listensAgainAfter),
          discovery_({config_.address, 48321}, Port::Hears::BroadcastsToo),
          data_({config_.address, 0}),
          feed_(
              config_, [this](ByteSpan packet, std::uint64_t number) { stamp(packet, number); }, 1) {}

    void step(Clock::time_point now) override {
        for (const Arrival& arrival : collect({&discovery_})) takeDiscovery(arrival);
        sendDue(now);
        if (world_.cableIn) converse(now);
    }

    void describe(Facts& facts) const override {
        firmware_.describe(facts);
        facts["connected"] = control_.connected() ? 1 : 0;
    }

    void inject(const Fault& fault) override { feed_.inject(fault); }
    [[nodiscard]] bool faultsPending() const override { return feed_.faultsPending(); }

private:
    // On RFspace's own radios FFFF is followed by 0001.
    void stamp(ByteSpan packet, std::uint64_t number) const {
        const bool throughZero = quirks_.countsThroughZero || product_.kind == Kind::Afedri;
        writeLittle(packet, 2, 2, number == 0 || throughZero ? number : (number - 1) % 65535 + 1);
    }

    void converse(Clock::time_point now) {
        const Bytes bytes = control_.receive();
        // A Cloud radio misses what comes with the connection itself.
        if (!product_.isCloud() || now - connected_ > 10ms) firmware_.take(bytes);
        if (std::exchange(firmware_.wantsToHangUp, false)) control_.hangUp();
        if (!control_.connected()) firmware_.clientLeft();
        if (control_.accept()) {
            connected_ = now;
            ++world_.record["connections"];
        }
        firmware_.reportOverload(now);
        Bytes& output = firmware_.output;
        const std::size_t size = std::min<std::size_t>(output.size(), quirks_.repliesByteByByte ? 1 : output.size());
        if (size != 0) control_.send(ByteView(output).first(size));
        output.erase(output.begin(), output.begin() + static_cast<std::ptrdiff_t>(size));
    }

    void takeDiscovery(const Arrival& arrival) {
        const Bytes& bytes = arrival.bytes;
        if (bytes.size() < 56 || readLittle(bytes, 0, 2) != bytes.size() || readLittle(bytes, 2, 2) != 0xA55A ||
            quirks_.answersNoSearch)
            return;
        const bool cloud = product_.isCloud();
        Bytes reply(cloud ? 862 : 103);
        writeLittle(reply, 0, 5, 0x01A55A0000U | reply.size());
        std::copy_n(firmware_.name().c_str(), std::min<std::size_t>(firmware_.name().size(), 16), &reply[5]);
        std::copy_n(firmware_.serial().c_str(), 8, &reply[21]);
        if (bytes[4] == 2) {
            if (bytes.size() != reply.size() || !std::equal(&reply[5], &reply[37], &bytes[5])) return;
            takeSettings(bytes);
        } else if (bytes[4] != 0) {
            return;
        }
        ++world_.record["probes"];
        writeLittle(reply, 37, 4, config_.address.value);
        writeLittle(reply, 53, 2, endpoint_.port);
        reply[71] = (world_.record["stored.address"] == 0) == cloud ? 1 : 0;
        if (world_.record["stored.other_data_address"] != 0) reply[71] = 2;
        writeLittle(reply, 72, 4, static_cast<std::uint64_t>(world_.record["stored.netmask"]));
        writeLittle(reply, 76, 4, static_cast<std::uint64_t>(world_.record["stored.gateway"]));
        reply[cloud ? 86 : 87] =
            static_cast<Byte>(bitIf(control_.connected(), 0) | bitIf(firmware_.run().has_value(), 1));
        answer(discovery_, {config_.address.isLoopback() ? Address{0x7FFFFFFF} : everyHost, 48322}, reply);
    }

    void takeSettings(const Bytes& bytes) {
        const bool dhcp = product_.isCloud() ? bitOf(bytes[71], 0) : bytes[71] == 0;
        ++world_.record["permanent_writes"];
        world_.record["stored.address"] = dhcp ? 0 : static_cast<double>(readLittle(bytes, 37, 4));
        world_.record["stored.other_data_address"] = !product_.isCloud() && bytes[71] == 2 ? 1 : 0;
        world_.record["stored.netmask"] = static_cast<double>(readLittle(bytes, 72, 4));
        world_.record["stored.gateway"] = static_cast<double>(readLittle(bytes, 76, 4));
        if (!dhcp) world_.config.address = {static_cast<std::uint32_t>(readLittle(bytes, 37, 4))};
        world_.wantsReboot = true;
    }

    void sendDue(Clock::time_point now) {
        const std::optional<Run>& run = firmware_.run();
        if (!run) return;
        const bool small = firmware_.stored(0x00C4)[0] == 1;
        const std::size_t payload = run->wide ? (small ? 384 : 1440) : (small ? 512 : 1024);
        const std::size_t perPacket = payload / (run->real ? 2 : run->channels * (run->wide ? 6 : 4));
        const double packetsPerSecond =
            std::min(run->rate / static_cast<double>(perPacket), run->mode == 1 ? 4000 : 1e9);
        const bool triggered = run->mode == 3 && world_.panel.trigger && !wasTriggered_;
        wasTriggered_ = run->mode == 3 && world_.panel.trigger;
        if (std::exchange(runNumber_, run->number) != run->number || triggered) {
            quirks_.countsOnAcrossStops || product_.kind == Kind::Relative ? feed_.resume(now, packetsPerSecond)
                                                                           : feed_.restart(now, packetsPerSecond);
            sent_ = 0;
        }
        const Bytes& chosen = firmware_.stored(0x00C5);
        Endpoint host{Address{static_cast<std::uint32_t>(readLittle(chosen, 0, 4))},
                      static_cast<std::uint16_t>(readLittle(chosen, 4, 2))};
        if (host.port == 0) host = {control_.client(), endpoint_.port};

        const std::uint64_t perCapture =
            run->mode == 1 ? std::max(run->blocks, 1U) * std::uint64_t{8192} / payload : ~std::uint64_t{0};
        packet_.resize(firmware_.headerBytes() + payload);
        writeLittle(packet_, 0, 2, 0x8000U | packet_.size());
        while ((run->mode != 3 || wasTriggered_) && feed_.due(now)) {
            firmware_.makeSamples((run->real ? sent_ % perCapture : sent_) * perPacket, sent_ / perCapture,
                                  ByteSpan(packet_).last(payload));
            feed_.emit(packet_, [&](ByteView bytes) { send(data_, host, bytes); });
            if (++sent_ % perCapture != 0) continue;
            feed_.resume(now + 30ms, packetsPerSecond);
            if (quirks_.numbersEachCapture) feed_.restart(now + 30ms, packetsPerSecond);
        }
    }

    const Product& product_;
    Firmware firmware_;
    Endpoint endpoint_;
    TcpPort control_;
    Port discovery_;
    Port data_;
    Feed feed_;
    Bytes packet_;
    Clock::time_point connected_;
    unsigned runNumber_ = 0;
    std::uint64_t sent_ = 0;
    bool wasTriggered_ = false;
};

}  // namespace
}  // namespace rfspace

void addRfspaceModels(std::vector<ModelEntry>& models) {
    addRows<rfspace::NetworkRadio>(models, "rfspace", false, rfspace::networkProducts);
}

}  // namespace shortwave::sim
