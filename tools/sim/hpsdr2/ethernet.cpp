#include <algorithm>

#include "tools/sim/families.hpp"
#include "tools/sim/hpsdr2/maintenance.hpp"
#include "tools/sim/hpsdr2/saturn_server.hpp"

namespace shortwave::sim {
namespace hpsdr2 {
namespace {

constexpr Bridge bridgeOf7000{5, 0.12, 0.15, 32, 28};
constexpr std::array products{
    Product{"atlas", 0, 1, 2, Filters::Classic},
    Product{"hermes", 1, 1, 2, Filters::Classic, {3.3, 0.09, 0.09, 6, 3}},
    Product{"anan10e", 2, 1, 2, Filters::Classic, {3.3, 0.09, 0.09, 6, 3}},
    Product{"angelia", 3, 2, 4, Filters::Classic},
    Product{"orion", 4, 2, 4, Filters::Classic, {5, 0.108, 0.108, 4, 2}},
    Product{"orion2", 5, 2, 4, Filters::BandPass, bridgeOf7000, 340, 88},
    Product{"anan7000", 5, 2, 4, Filters::BandPass, bridgeOf7000, 340, 88},
    Product{"anan8000", 5, 2, 4, Filters::BandPass, {5, 0.08, 0.08, 18, 16}, 360, 120},
    Product{"saturn", 10, 2, 10, Filters::BandPass, bridgeOf7000, 0, 66.23},
    Product{"g2e", 20, 1, 4, Filters::BandPass, bridgeOf7000},
    Product{"selfdescribing", 255, 2, 3, Filters::None, {}, 0, 0, 153.6e6},
    Product{"unknownboard", 77, 1, 3, Filters::None},
};

void stampNumber(ByteSpan packet, std::uint64_t number) {
    writeBig(packet, 0, 4, number);
}

class DdcRadio final : public Radio {
public:
    DdcRadio(World& world, const Product& product)
        : Radio(world),
          product_(product),
          board_(world, product),
          microphone_(config_, stampNumber, 0),
          maintenance_(world, product, [this](Endpoint host, ByteView bytes) { answer(ports_[0], host, bytes); }) {
        const Endpoint base{config_.address, config_.port != 0 ? config_.port : std::uint16_t{1024}};
        ports_.emplace_back(base,
                            product.isSaturn() ? Port::Hears::BroadcastsToo : Port::Hears::OnlyBroadcastsEndingIn255);
        for (unsigned offset = 1; offset < 6; ++offset) ports_.emplace_back(base.withPort(base.port + offset));
        for (unsigned ddc = 0; ddc < (quirks_.receivers != 0 ? quirks_.receivers : product.ddcs); ++ddc) {
            ddcs_.push_back({Port(base.withPort(base.port + 11 + ddc)), Feed(config_, stampNumber, 13),
                             Downconverter(config_, ddc)});
        }
        world.transmitter.rate = 192000;
        // What a Saturn's queue cannot take waits in its socket.
        world.transmitter.capacity = product.isSaturn() ? 5461 + 21000 : 4096;
        board_.general[38] = product.isSaturn() ? 1 : 0;
        if (product.isSaturn()) server_.emplace(world);
        if (!quirks_.leftInUse) return;
        // As another program left it: stopped, with its first receiver still on, and deaf.
        writeBig(board_.ddcSpecific, 7, 1, 1);
        writeBig(board_.ddcSpecific, 18, 2, 48);
        board_.highPriority[1443] = 31;
        settle(Clock::now());
    }

    void step(Clock::time_point now) override {
        for (const Arrival& arrival :
             collect({ports_.data(), &ports_[1], &ports_[2], &ports_[3], &ports_[4], &ports_[5]})) {
            sendDue(std::min(now, arrival.time));
            take(arrival);
        }
        for (Ddc& ddc : ddcs_) {
            for (const Arrival& knock : quirks_.behindFirewall ? collect({&ddc.port}) : std::vector<Arrival>{})
                ddc.admittedBy = knock.source;
        }
        maintenance_.step(now);
        if (world_.panel.rival && now >= nextRival_) hearRival(now);
        if (std::exchange(ptt_, world_.panel.ptt || board_.keyerSending()) != ptt_)
            nextStatus_ = std::min(nextStatus_, now);
        sendDue(now);
    }

    void describe(Facts& facts) const override {
        board_.describe(facts);
        if (ddcs_.size() > 1) facts["rx1.packets"] = static_cast<double>(ddcs_[1].feed.count());
        facts.insert({{"running", running_}, {"run_began", toSeconds(runBegan_.time_since_epoch())}});
    }

    void inject(const Fault& fault) override {
        if (fault.stream == Fault::Stream::Wideband) widebandToLose_ = fault.amount;
        if (fault.stream == Fault::Stream::Server && server_) server_->stallUntil(Clock::now() + fault.amount * 1ms);
        for (unsigned ddc = 0; ddc < ddcs_.size() && fault.stream == Fault::Stream::Samples; ++ddc) {
            if (ddcs_[ddc].rate != 0 && fault.receiver.value_or(ddc) == ddc) ddcs_[ddc].feed.inject(fault);
        }
    }

    [[nodiscard]] bool faultsPending() const override {
        return widebandToLose_ != 0 ||
               std::any_of(ddcs_.begin(), ddcs_.end(), [](const Ddc& ddc) { return ddc.feed.faultsPending(); });
    }

private:
    struct Ddc {
        Port port;
        Feed feed;
        Downconverter receiver;
        // 0 while off.
        double rate = 0;
        std::uint64_t nextSample = 0;
        Endpoint admittedBy{};
    };

    void take(const Arrival& arrival) {
        constexpr std::array<std::size_t, 6> sizes{60, 1444, 60, 1444, 260, 1444};
        const unsigned port = arrival.port - ports_[0].number();
        const Bytes& bytes = arrival.bytes;
        if (port == 3 && bytes.size() == 1444 && losesUnkey(!bitOf(bytes[4], 1))) return;
        // An FPGA board sends everything to whoever it heard last.
        if (!product_.isSaturn()) host_ = arrival.source;
        lastHeard_ = arrival.time;
        if (maintenance_.intercepts(arrival, running_)) return;
        if (port == 0) return takeCommand(arrival);
        // A Saturn's server reads into a buffer, and looks at the length.
        if (bytes.empty() && port == 4 && server_) return;
        if (bytes.size() != sizes.at(port)) return world_.complain("a packet had the wrong size");
        ++world_.record["commands"];
        if (port == 1) takeDdcSpecific(arrival);
        if (port == 2) std::copy(bytes.begin(), bytes.end(), board_.ducSpecific.begin());
        if (port == 3) takeHighPriority(arrival);
        if (port >= 4) return takeSamples(arrival, port == 4);
        settle(arrival.time);
    }

    // It has been displaced, and repeats that it wants to run: on 160 m  and the second antenna.
    void hearRival(Clock::time_point now) {
        sendDue(now);
        // Not quite our period, as with two real clocks.
        nextRival_ = now + 93ms;
        const Endpoint rival{config_.address, 9};
        const auto from = [&](unsigned port, ByteView bytes) {
            Arrival arrival;
            arrival.time = now;
            arrival.source = rival;
            arrival.port = static_cast<std::uint16_t>(ports_[0].number() + port);
            arrival.bytes.assign(bytes.begin(), bytes.end());
            take(arrival);
        };
        Board wish = board_;
        wish.general[38] = wish.general[59] = 1;
        wish.highPriority[4] = 1;
        writeBig(wish.highPriority, 1428, 8, 0x0280000002801000);
        from(0, wish.general);
        from(3, wish.highPriority);
    }

    void takeCommand(const Arrival& arrival) {
        const Bytes& bytes = arrival.bytes;
        if (bytes.size() < 60) return;
        const bool firstProtocol = startsWith(bytes, {0xEF, 0xFE});
        if (firstProtocol || bytes[4] == 2) ++world_.record["probes"];
        if ((firstProtocol || bytes[4] == 2) && bytes[30] == 0 && !product_.isSaturn()) {
            // Its decoder takes the padding for a General packet.
            if (running_) world_.complain("a probe padded with zeros switched its watchdog off");
            board_.general[23] = board_.general[38] = 0;
            if (firstProtocol) board_.general[58] = board_.general[59] = 0;
        }
        if (firstProtocol) return;
        if (bytes[4] == 2) return takeProbe(arrival);
        if (bytes.size() != 60 || arrival.broadcast) return world_.complain("a packet had the wrong size");
        ++world_.record["commands"];
        std::copy(bytes.begin(), bytes.end(), board_.general.begin());
        generalFrom_ = arrival.source;
        settle(arrival.time);
    }

    void takeProbe(const Arrival& arrival) {
        if (product_.id == 20 && arrival.time - stopped_ < 1s)
            world_.complain("it was probed just after a stop, which can freeze it");
        if (quirks_.answersNoSearch) return;
        Bytes reply = identity(running_ ? 3 : 2);
        reply[11] = static_cast<Byte>(quirks_.boardId.value_or(product_.id));
        reply[12] = static_cast<Byte>(product_.isSaturn() ? 43 : quirks_.protocolVersion);
        reply[13] = 19;
        if (product_.id == 0) writeBig(reply, 18, 2, 0x121E);
        for (unsigned board = 0; product_.id == 0 && board < quirks_.mercuries; ++board)
            reply[14 + board] = static_cast<Byte>(34 + board);
        reply[20] = static_cast<Byte>(product_.isSaturn() ? 4 : ddcs_.size());
        reply[21] = 1;
        if (product_.id == 255) describeSelf(reply);
        answer(ports_[0], arrival.source, reply);
    }

    [[nodiscard]] Bytes identity(Byte state) const {
        Bytes reply(60);
        reply[4] = state;
        std::copy_n(world_.mac().bytes.begin(), 6, &reply[5]);
        return reply;
    }

    // A receiver with its own clock, no dither, and rates from 96 to 768 kS/s.
    void describeSelf(Bytes& reply) const {
        reply.resize(97);
        reply[4] = running_ ? 0xFF : 0xFE;
        writeBig(reply, 20, 2, 0);
        writeBig(reply, 27, 4, static_cast<std::uint64_t>(product_.clock));
        reply[36] = static_cast<Byte>(product_.converters);
        reply[39] = static_cast<Byte>(ddcs_.size());
        reply[40] = reply[41] = reply[51] = 1;
        writeBig(reply, 52, 4, 96U << 16U | 768U);
    }

    void takeDdcSpecific(const Arrival& arrival) {
        const auto before = std::pair(board_.rateOf(0), board_.paired());
        std::copy(arrival.bytes.begin(), arrival.bytes.end(), board_.ddcSpecific.begin());
        if (before == std::pair(board_.rateOf(0), board_.paired()) || product_.isSaturn() || ddcs_.size() < 2) return;
        // Both restart, and samples are lost with no gap in the numbers.
        ddcs_[1].nextSample += 100;
    }

    void takeHighPriority(const Arrival& arrival) {
        std::copy(arrival.bytes.begin(), arrival.bytes.end(), board_.highPriority.begin());
        const bool run = bitOf(arrival.bytes[4], 0) && (generalFrom_ || !product_.isSaturn());
        if (run == std::exchange(running_, run)) return;
        if (!run) stopped_ = arrival.time;
        if (!run) return;
        ++world_.record["starts"];
        if (product_.isSaturn() && generalFrom_) host_ = *generalFrom_;
        runBegan_ = nextStatus_ = nextWideband_ = arrival.time;
        statusNumber_ = 0;
        // A Saturn's microphone FIFO has filled meanwhile.
        microphone_.restart(arrival.time - (server_ ? durationOf(1024, 48000) : 0s), 750);
        for (Ddc& ddc : ddcs_) ddc.rate = 0;
        // A Saturn that has not noticed the stop counts on, and sends where it did.
        if (!server_ || !samplesTo_) beginServing(arrival.time);
    }

    void beginServing(Clock::time_point time) {
        samplesTo_ = host_;
        for (Ddc& ddc : ddcs_) ddc.feed.restart(time, 1);
    }

    // Brings the receivers and the transmitter into line with the settings.
    void settle(Clock::time_point time) {
        if (server_) server_->follow(board_, time);
        if (running_) board_.check(static_cast<unsigned>(ddcs_.size()));
        for (unsigned number = 0; number < ddcs_.size(); ++number) {
            Ddc& ddc = ddcs_[number];
            const bool inPair = board_.paired(number);
            const double rate = running_ && board_.enabled(number) ? board_.rateOf(number) : 0;
            if (rate != 0 && ddc.rate != rate) ddc.feed.resume(time, rate / (inPair ? 119 : 238));
            if (rate != 0 && ddc.rate == 0) {
                ddc.nextSample = 0;
                ddc.receiver.restart();
                if (inPair) ddcs_[number | 1U].receiver.restart();
            }
            ddc.rate = rate;
            board_.tune(ddc.receiver, number);
        }
        const bool ptt = bitOf(board_.highPriority[4], 1);
        world_.transmitter.setPath(time, board_.transmitPath());
        world_.transmitter.setKeyed(time, ptt);
        const bool wasDown = std::exchange(keyDown_, board_.hostKeys() != 0);
        if (keyDown_ && !wasDown) ++world_.record["key_presses"];
        if (keyDown_ || wasDown) world_.transmitter.holdKey(time + std::chrono::milliseconds(board_.ducSpecific[13]));
        // A Saturn's status quickens only once its present wait has run out.
        if (ptt && !server_) nextStatus_ = std::min(nextStatus_, time + 1ms);
    }

    void takeSamples(const Arrival& arrival, bool speaker) {
        std::array<Sample, 240> samples;
        const std::size_t width = speaker ? 2 : 3;
        for (std::size_t i = 0; i < (speaker ? 64 : samples.size()); ++i) {
            const auto word = [&](std::size_t part) {
                return fromWord(readBig(arrival.bytes, 4 + (2 * i + part) * width, width),
                                static_cast<unsigned>(8 * width));
            };
            // Fed a + jb at +10 kHz, the up-converter puts out a carrier 10 kHz below.
            samples.at(i) = {word(0), speaker ? word(1) : -word(1)};
            if (!speaker && std::abs(samples.at(i)) > 1.001F)
                world_.complain("a sample's magnitude was above 1, which wraps round");
            if (speaker && samples.at(i) != Sample{} && world_.speaker.size() < 1000000)
                world_.speaker.push_back(samples.at(i));
        }
        if (!speaker && running_) world_.transmitter.queue(arrival.time, samples);
    }

    void sendDue(Clock::time_point now) {
        const Clock::time_point expiry = lastHeard_ + (product_.isSaturn() ? 1500ms : 2000ms);
        const bool expires = bitOf(board_.general[38], 0) && now > expiry;
        while (running_ && sendNext(expires ? expiry : now)) {
        }
        if (server_ && !running_ && samplesTo_ && server_->nextBlock() <= now) {
            server_->readBlock();
            samplesTo_.reset();
        }
        if (!running_ || !expires) return;
        running_ = false;
        generalFrom_.reset();
        ++world_.record["watchdog_expiries"];
        // Older gateware leaves its PTT on.
        if (!product_.isSaturn() && quirks_.protocolVersion < 43) return;
        board_.highPriority[4] = 0;
        world_.transmitter.cutOff();
    }

    // In the order in which they fall due.
    bool sendNext(Clock::time_point now) {
        unsigned earliest = 0;
        const auto dueAt = [&](unsigned ddc) {
            if (server_) return server_->nextBlock();
            return ddcs_[ddc].rate != 0 ? ddcs_[ddc].feed.nextDue() : Clock::time_point::max();
        };
        for (unsigned ddc = 1; ddc < ddcs_.size(); ++ddc) earliest = dueAt(ddc) < dueAt(earliest) ? ddc : earliest;
        const Clock::time_point first = std::min({dueAt(earliest), microphone_.nextDue(), nextStatus_, nextWideband_});
        if (first > now) return false;
        if (first == dueAt(earliest)) {
            server_ ? sendBlock() : sendSamples(earliest);
        } else if (first == nextStatus_) {
            std::array<Byte, 60> packet{};
            stampNumber(packet, statusNumber_++);
            board_.writeStatus(packet);
            packet[30] = server_ && server_->takeOverflow() ? 1 : 0;
            send(ports_[1], host_, packet);
            const bool quick = world_.transmitter.keyed() || (!server_ && board_.keyerSending());
            nextStatus_ += quick ? 1ms : (server_ ? 200ms : 50ms);
        } else if (first == nextWideband_) {
            sendWideband();
        } else {
            sendMicrophone();
        }
        return true;
    }

    void sendMicrophone() {
        std::array<Byte, 132> packet{};
        const bool leftOver = server_ && microphone_.count() < 16;
        for (std::size_t i = 0; i < 64; ++i) {
            const float sample = leftOver ? 0.9F : microphoneSample(config_, 64 * microphone_.count() + i);
            writeBig(packet, 4 + 2 * i, 2, quantise(sample, 16));
        }
        microphone_.emitUnharmed(packet, [this](ByteView bytes) { send(ports_[2], host_, bytes); });
    }

    void sendBlock() {
        server_->readBlock();
        for (unsigned number = 0; number < std::min<std::size_t>(ddcs_.size(), SaturnServer::ddcs); ++number) {
            while (server_->takePacket(number, buffer_)) sendBuffer(ddcs_[number], samplesTo_.value_or(host_));
        }
    }

    void sendSamples(unsigned number) {
        Ddc& ddc = ddcs_[number];
        const unsigned lanes = number == 0 && board_.paired() ? 2 : 1;
        const std::span<Sample> samples = std::span(lane_).first(238 / lanes);
        for (unsigned lane = 0; lane < lanes; ++lane) {
            ddcs_[number + lane].receiver.generate(ddc.nextSample, samples);
            if (board_.hearsDac(number + lane))
                std::fill(samples.begin(), samples.end(), world_.transmitter.feedback());
            for (std::size_t i = 0; i < samples.size(); ++i) buffer_[i * lanes + lane] = samples[i];
        }
        ddc.nextSample += samples.size();
        sendBuffer(ddc, host_);
    }

    void sendBuffer(Ddc& ddc, Endpoint host) {
        writeBig(packet_, 12, 4, 24U << 16U | 238U);
        for (std::size_t i = 0; i < buffer_.size(); ++i) {
            // With a carrier above the oscillator, first + j second turns backwards.
            writeBig(packet_, 16 + 6 * i, 3, quantise(buffer_[i].real(), 24));
            writeBig(packet_, 19 + 6 * i, 3, quantise(-buffer_[i].imag(), 24));
        }
        ddc.feed.emit(packet_, [&](ByteView bytes) {
            if (!quirks_.behindFirewall || ddc.admittedBy == host) send(ddc.port, host, bytes);
        });
    }

    void sendWideband() {
        nextWideband_ += product_.id == 2 ? 100ms : std::max<int>(board_.general[27], 1) * 1ms;
        const unsigned enabled = board_.general[23] & 3U;
        const unsigned packets = product_.id == 2 ? 4 : 32;
        if (enabled != 0 && (readBig(board_.general, 24, 3) != 0x020010 || board_.general[28] != packets))
            return world_.complain("its wideband settings do not fit it");
        for (unsigned converter = 0; converter < 2; ++converter) {
            if (!bitOf(enabled, converter) || (converter == 1 && enabled == 3 && !product_.isSaturn())) continue;
            for (unsigned position = 0; position < packets; ++position) {
                std::array<float, 512> samples{};
                std::array<Byte, 1028> packet{};
                captureConverter(config_, board_.pathTo(converter), product_.clock, widebandFrames_,
                                 position * samples.size(), samples);
                stampNumber(packet, position);
                for (std::size_t i = 0; i < samples.size(); ++i)
                    writeBig(packet, 4 + 2 * i, 2, quantise(samples.at(i), 16));
                // A loss begins in the middle of a frame.
                losingWideband_ = widebandToLose_ != 0 && (losingWideband_ || position == packets / 2);
                widebandToLose_ -= losingWideband_ ? 1 : 0;
                if (!losingWideband_) send(ports_[product_.isSaturn() ? 3 + converter : 3], host_, packet);
            }
        }
        ++widebandFrames_;
    }

    const Product& product_;
    Board board_;
    std::vector<Port> ports_;
    std::vector<Ddc> ddcs_;
    Feed microphone_;
    Maintenance maintenance_;
    Endpoint host_;
    std::optional<SaturnServer> server_;
    // Set for as long as a Saturn's server takes the radio for running.
    std::optional<Endpoint> samplesTo_;
    std::optional<Endpoint> generalFrom_;
    bool running_ = false;
    Clock::time_point lastHeard_;
    Clock::time_point runBegan_;
    Clock::time_point stopped_;
    Clock::time_point nextStatus_;
    Clock::time_point nextWideband_;
    Clock::time_point nextRival_;
    bool ptt_ = false;
    bool keyDown_ = false;
    std::uint32_t statusNumber_ = 0;
    std::uint64_t widebandFrames_ = 0;
    std::uint64_t widebandToLose_ = 0;
    bool losingWideband_ = false;
    std::array<Sample, 238> buffer_{};
    std::array<Sample, 238> lane_{};
    std::array<Byte, 1444> packet_{};
};

}  // namespace
}  // namespace hpsdr2

void addHpsdr2Models(std::vector<ModelEntry>& models) {
    addRows<hpsdr2::DdcRadio>(models, "hpsdr2", false, hpsdr2::products);
}

}  // namespace shortwave::sim
