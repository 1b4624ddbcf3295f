#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "tools/sim/air.hpp"
#include "tools/sim/families.hpp"
#include "transport/base/text.hpp"

namespace shortwave::sim {
namespace {

using Words = std::vector<std::string_view>;
using Dialect = Quirks::Dialect;

constexpr std::array<unsigned, 9> engineRates{375, 4000, 8000, 12000, 24000, 48000, 96000, 128000, 256000};
// Subchannels times rate.
constexpr double engineCapacity = 1024000;

double decimal(std::string_view word) {
    return word.find_first_not_of("0123456789.-") == std::string_view::npos ? parseNumber(word).value_or(-1) : -1;
}

bool isEngineRate(double rate) {
    return std::find(engineRates.begin(), engineRates.end(), rate) != engineRates.end();
}

class DataEngine final : public Radio {
public:
    explicit DataEngine(World& world)
        : Radio(world),
          discovery_({config_.address, config_.port != 0 ? config_.port : std::uint16_t{1024}},
                     Port::Hears::BroadcastsToo),
          data_({config_.address, 0}),
          feed_(
              config_,
              [this](ByteSpan packet, std::uint64_t number) {
                  writeLittle(packet, 16, 8, number * (quirks_.countsSamples ? perPacket() : 1));
              },
              4) {
        for (unsigned subchannel = 0; subchannel < 16; ++subchannel) receivers_.emplace_back(config_, subchannel);
    }

    void step(Clock::time_point now) override {
        for (const Arrival& arrival :
             collect({&discovery_, provisioning_.get(), configuration_.get(), transmit_.get()})) {
            sendDue(std::min(now, arrival.time));
            take(arrival);
        }
        sendDue(now);
        if (!world_.transmitter.keyed() || now - keyedSince_ < quirks_.transmitWatchdog) return;
        world_.transmitter.cutOff();
        reply(portC_, "NK 6");
    }

    void describe(Facts& facts) const override {
        facts.insert({{"running", running_},
                      {"rate", rate_},
                      {"receivers", subchannels_},
                      {"gain", receivers_[0].path.gainDb},
                      {"latch", latch_},
                      {"port_c", portC_},
                      {"port_f", portF_},
                      {"first_second", firstSecond_},
                      {"run_began", toSeconds(runBegan_.time_since_epoch())},
                      {"tx.frequency", world_.transmitter.path().frequency}});
        for (std::size_t i = 0; i < receivers_.size(); ++i)
            facts[fmt::format("rx{}.frequency", i)] = receivers_[i].frequency;
    }

    void inject(const Fault& fault) override { feed_.inject(fault); }
    [[nodiscard]] bool faultsPending() const override { return feed_.faultsPending(); }

private:
    [[nodiscard]] std::size_t sentSubchannels() const { return quirks_.oneSubchannel ? 1 : subchannels_; }
    [[nodiscard]] bool isEngineFrequency(double megahertz) const {
        return megahertz >= 0.1 && megahertz <= quirks_.highestMegahertz;
    }
    [[nodiscard]] std::size_t perPacket() const { return channel_ == 0 ? 1024 / sentSubchannels() : 1024; }
    [[nodiscard]] std::unique_ptr<Port> newPort() const { return std::make_unique<Port>(Endpoint{config_.address, 0}); }

    // Every answer leaves from port B.
    void reply(std::uint16_t port, std::string text, std::size_t paddedSize = 0) {
        text.resize(std::max(text.size(), paddedSize));
        if (provisioning_) answer(*provisioning_, host_.withPort(port), asBytes(text));
    }

    void take(const Arrival& arrival) {
        if (arrival.port == discovery_.number()) return takeDiscovery(arrival);
        if (transmit_ && arrival.port == transmit_->number()) return takeSamples(arrival);
        const bool toB = provisioning_ && arrival.port == provisioning_->number();
        // Each port is announced before it listens.
        if ((!toB && (!configuration_ || arrival.port != configuration_->number())) ||
            arrival.time < (toB ? provisioningOpens_ : configurationOpens_))
            return;
        const std::string_view text = asText(arrival.bytes);
        if (!text.ends_with('\0')) return world_.complain("a command did not end with a NUL");
        const Words words = splitWords(text.substr(0, text.size() - 1), " ");
        if (words.empty()) return;
        if (toB) return takeProvisioning(words, arrival.time);
        if (words[0] == "S?") return reply(portC_, "OK");
        if (words.size() < 2 || words[1] != std::to_string(channel_))
            return world_.complain("a command lacked its channel number, which crashes the session");
        if (losesUnkey(words[0] == "XT")) return;
        ++world_.record["commands"];
        if (const auto code = takeConfiguration(words, arrival.time))
            reply(portC_, *code == 0 ? "AK" : fmt::format("NK {}", *code));
    }

    // It ends the session, whoever has that.
    void takeDiscovery(const Arrival& arrival) {
        if (!startsWith(arrival.bytes, {0xEF, 0xFE}) || arrival.bytes.size() < 60 || quirks_.answersNoSearch) return;
        ++world_.record["probes"];
        running_ = configured_ = transmitConfigured_ = false;
        world_.transmitter.cutOff();
        host_ = arrival.source;
        provisioning_ = newPort();
        provisioningOpens_ = Clock::now() + 20ms;
        configuration_.reset();
        transmit_.reset();
        Bytes echo(arrival.bytes.begin(), arrival.bytes.begin() + 60);
        echo[10] = 7;
        if (quirks_.dialect == Dialect::DevelopmentKit)
            (echo = {0xFE, 0xEF, 0x02, 0x00, 0x07, 0xED, 0x2A, 0x22, 0x16, 0x07}).resize(64);
        answer(*provisioning_, host_, echo);
    }

    void sendRates() {
        Bytes table{'D', 'R', 0, 0};
        std::string text = "RT ";
        for (std::size_t i = 0; i < engineRates.size(); ++i) {
            text += fmt::format("{} {} ", i, engineRates.at(i));
            appendLittle(table, 8, std::uint64_t{engineRates.at(i)} << 32U | (i + 1));
        }
        if (quirks_.dialect != Dialect::Text) return reply(host_.port, std::string(asText(table)), 164);
        reply(host_.port, text + std::string("\n\0 99 junk", 10), 200);
    }

    void takeProvisioning(const Words& words, Clock::time_point time) {
        if (quirks_.dialect == Dialect::Binary1) return words[0] == "S?" ? reply(host_.port, "OK") : void();
        if (words[0] == "R?") return sendRates();
        if (words[0] == "MW" && words.size() == 5) return takeLatch(words);
        if (words[0] != "CC" || words.size() != 4 || quirks_.dialect == Dialect::Binary2) return;
        channel_ = static_cast<unsigned>(std::clamp(decimal(words[1]), 0.0, 2.0));
        portC_ = static_cast<std::uint16_t>(decimal(words[2]));
        portF_ = static_cast<std::uint16_t>(decimal(words[3]));
        if (!configuration_) {
            configuration_ = newPort();
            configurationOpens_ = time + 20ms;
            if (!quirks_.receivesOnly) transmit_ = newPort();
        }
        reply(host_.port,
              fmt::format("AK {} {} {}", channel_, configuration_->number(), transmit_ ? transmit_->number() : 0), 20);
    }

    void takeLatch(const Words& words) {
        if (words[1] != "0x0001" || words[2] != "0x0000" || words[3] != "0x0000")
            return world_.complain("a register other than the attenuator latch was written");
        latch_ = static_cast<unsigned>(parseUnsigned(words[4].substr(2), 16).value_or(0));
        if ((latch_ & 9U) != 9) world_.complain("a noise source was switched on");
        ++world_.record["latch_writes"];
        applyGains();
        reply(configured_ ? portC_ : host_.port, "AK \n", 20);
    }

    void applyGains() {
        for (Downconverter& receiver : receivers_)
            receiver.path.gainDb = -10.0 * (~latch_ >> (receiver.path.socket == "RX2" ? 4U : 1U) & 3U);
    }

    // 0 accepts; nothing ignores.
    std::optional<unsigned> takeConfiguration(const Words& words, Clock::time_point time) {
        if (words[0] == "CH") return configure(words);
        if (words[0] == "TC") return configureTransmitter(words, time);
        if (words[0] == "SC") return configured_ ? start(time) : 1;
        if (words[0] == "ST" && !transmitConfigured_) return 1;
        if (words[0] == "XC") running_ = false;
        if (words[0] == "ST" && !world_.transmitter.keyed()) keyedSince_ = time;
        if (words[0] == "ST" || words[0] == "XT") world_.transmitter.setKeyed(time, words[0] == "ST");
        return words[0] == "XC" || words[0] == "ST" || words[0] == "XT" ? std::optional(0U) : std::nullopt;
    }

    std::optional<unsigned> configure(const Words& words) {
        const double count = words.size() >= 5 ? decimal(words[3]) : -1;
        if (count < 1 || count > 16 || static_cast<double>(words.size()) != 5 + 3 * count) {
            world_.complain("a CH command was shorter than its count, which crashes the session");
            return std::nullopt;
        }
        const double rate = decimal(words[4]);
        if (words[2] != (channel_ == 0 ? "VT" : "V4")) return 3;
        if (channel_ == 0 ? !isEngineRate(rate) : rate != (channel_ == 1 ? 4000 : 375)) return 4;
        if (count * rate > engineCapacity) return 5;
        for (std::size_t word = 7; word < words.size(); word += 3) {
            if (!isEngineFrequency(decimal(words[word]))) return 2;
        }
        if (running_ && quirks_.retunesOnlyStopped) return 1;
        if (running_ && (rate != rate_ || count != static_cast<double>(subchannels_)))
            world_.complain("the rate or the subchannel count changed while it was streaming");
        subchannels_ = static_cast<std::size_t>(count);
        rate_ = rate;
        for (std::size_t i = 0; i < subchannels_; ++i) {
            if (decimal(words[5 + 3 * i]) != static_cast<double>(i))
                world_.complain("the subchannels were not numbered in order");
            receivers_[i].path.socket = words[6 + 3 * i] == "1" ? "RX2" : "ANT1";
            receivers_[i].frequency = decimal(words[7 + 3 * i]) * 1e6;
            receivers_[i].rate = rate;
        }
        applyGains();
        configured_ = true;
        return 0;
    }

    unsigned configureTransmitter(const Words& words, Clock::time_point time) {
        if (words.size() != 5 || words[3] != "VT" || !transmit_) return 3;
        if (!isEngineFrequency(decimal(words[2]))) return 2;
        if (!isEngineRate(decimal(words[4])) ||
            (world_.transmitter.keyed() && decimal(words[4]) != world_.transmitter.rate))
            return 4;
        world_.transmitter.rate = decimal(words[4]);
        world_.transmitter.capacity = static_cast<std::size_t>(world_.transmitter.rate * 0.1) + 1024;
        world_.transmitter.setPath(time, {.frequency = decimal(words[2]) * 1e6, .amplifier = true});
        transmitConfigured_ = true;
        return 0;
    }

    unsigned start(Clock::time_point time) {
        const Duration utc = utcNow() + quirks_.clockAhead - (Clock::now() - time);
        // FT8 begins on a minute, and WSPR on an even one.
        const auto period = channel_ == 0 ? 1s : channel_ * 60s;
        const auto second = (utc / period + 1) * period;
        firstSecond_ = static_cast<std::uint64_t>(second.count());
        runBegan_ = time + (second - utc);
        feed_.restart(runBegan_, rate_ / static_cast<double>(perPacket()));
        for (Downconverter& receiver : receivers_) receiver.restart();
        running_ = true;
        ++world_.record["starts"];
        return 0;
    }

    void takeSamples(const Arrival& arrival) {
        const Bytes& bytes = arrival.bytes;
        if (bytes.size() != 8216 || asText(bytes).substr(2, 5) != "\x18\x20TX\x01")
            return world_.complain("a transmit packet was malformed");
        std::array<Sample, 1024> samples;
        for (std::size_t slot = 0; slot < samples.size(); ++slot) {
            const auto part = [&](std::size_t offset) {
                return std::bit_cast<float>(static_cast<std::uint32_t>(readLittle(bytes, offset + 8 * slot, 4)));
            };
            samples.at(slot) = {part(24), part(28)};
            const bool inRange = std::abs(part(24)) <= 1 && std::abs(part(28)) <= 1;
            if (!inRange) world_.complain("a transmit sample was beyond full scale");
        }
        if (world_.transmitter.keyed()) world_.transmitter.queue(arrival.time, samples);
    }

    // A packet for each subchannel. Faults befall the last one's.
    void sendApart() {
        for (std::size_t subchannel = 0; subchannel < subchannels_; ++subchannel) {
            Bytes packet(8216);
            writeBig(packet, 0, 8, (channel_ == 1 ? 0x1C50182046540000U : 0x1C50182057530000U) | subchannel);
            writeLittle(packet, 8, 8, firstSecond_ + feed_.count() * 1024 / static_cast<std::uint64_t>(rate_));
            writeLittle(packet, 16, 8, feed_.count());
            std::array<Sample, 1024> samples;
            receivers_[subchannel].generate(feed_.count() * 1024, samples);
            for (std::size_t i = 0; i < samples.size(); ++i)
                writeLittle(packet, 24 + 8 * i, 8, std::bit_cast<std::uint64_t>(samples.at(i)));
            const auto deliver = [this](ByteView bytes) { send(data_, host_.withPort(portF_), bytes); };
            subchannel + 1 == subchannels_ ? feed_.emit(packet, deliver) : deliver(packet);
        }
    }

    void sendDue(Clock::time_point now) {
        while (running_ && channel_ != 0 && feed_.due(now)) sendApart();
        while (running_ && channel_ == 0 && feed_.due(now)) {
            const std::size_t count = sentSubchannels();
            const std::uint64_t first = feed_.count() * perPacket();
            // The slots left over hold rubbish.
            Bytes packet(8216, 0x3F);
            writeBig(packet, 0, 8, 0x1C50182052470000U | count << 8U);
            writeLittle(packet, 8, 8, firstSecond_ + first / static_cast<std::uint64_t>(rate_));
            std::vector<Sample> samples(perPacket());
            for (std::size_t subchannel = 0; subchannel < count; ++subchannel) {
                receivers_[subchannel].generate(first, samples);
                if (quirks_.sendsWildFloats)
                    std::copy_n(std::array{Sample{NAN, INFINITY}, Sample{-INFINITY, 7}}.begin(), 2, samples.begin());
                for (std::size_t i = 0; i < samples.size(); ++i)
                    writeLittle(packet, 24 + 8 * (i * count + subchannel), 8, std::bit_cast<std::uint64_t>(samples[i]));
            }
            feed_.emit(packet, [this](ByteView bytes) { send(data_, host_.withPort(portF_), bytes); });
        }
    }

    Port discovery_;
    Port data_;
    std::unique_ptr<Port> provisioning_;
    std::unique_ptr<Port> configuration_;
    std::unique_ptr<Port> transmit_;
    Clock::time_point provisioningOpens_;
    Clock::time_point configurationOpens_;
    Endpoint host_;
    unsigned channel_ = 0;
    std::uint16_t portC_ = 0;
    std::uint16_t portF_ = 0;

    Feed feed_;
    std::vector<Downconverter> receivers_;
    std::size_t subchannels_ = 1;
    double rate_ = 48000;
    unsigned latch_ = 0xFF;
    bool configured_ = false;
    bool transmitConfigured_ = false;
    bool running_ = false;
    std::uint64_t firstSecond_ = 0;
    Clock::time_point runBegan_;
    Clock::time_point keyedSince_;
};

}  // namespace

void addTangerineModels(std::vector<ModelEntry>& models) {
    models.push_back(
        {"tangerine", "tangerine", false, [](World& world) { return std::make_unique<DataEngine>(world); }});
}

}  // namespace shortwave::sim
