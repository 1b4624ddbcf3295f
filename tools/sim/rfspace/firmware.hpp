#pragma once

#include <array>

#include "tools/sim/air.hpp"
#include "tools/sim/rfspace/afedri.hpp"

namespace shortwave::sim::rfspace {

enum class Kind { NetSdr, SdrIp, CloudIq, CloudSdr, Afedri, Relative, Sdr14, SdrIq, Cable };

struct Product {
    const char* name;
    const char* ownName;
    std::uint32_t productId;
    Kind kind;
    double clock;
    unsigned step = 0;
    unsigned leastDivisor = 0;
    unsigned mostDivisor = 0;
    unsigned leastAt24Bits = 0;

    [[nodiscard]] bool onUsb() const { return kind >= Kind::Sdr14; }
    [[nodiscard]] bool isCloud() const { return kind == Kind::CloudIq || kind == Kind::CloudSdr; }
};

// How a radio was started.
struct Run {
    bool real = false;
    bool wide = false;
    // The low bits of the mode byte.
    unsigned mode = 0;
    unsigned blocks = 0;
    unsigned channels = 1;
    double rate = 0;
    // Counts the starts.
    unsigned number = 0;
};

// The control items and the receivers behind them, whatever the link.
class Firmware : Pinned {
public:
    Firmware(World& world, const Product& product);

    // Takes bytes from the host, however they are split.
    void take(ByteView bytes);
    // For the host.
    Bytes output;
    bool wantsToHangUp = false;

    void tell(unsigned type, unsigned item, const Bytes& parameters);
    void reportOverload(Clock::time_point now);
    void clientLeft();
    void stop() { run_.reset(); }
    [[nodiscard]] const std::optional<Run>& run() const { return run_; }
    [[nodiscard]] const Bytes& stored(unsigned item, unsigned channel = 0) const;
    [[nodiscard]] std::string name() const;
    [[nodiscard]] std::string serial() const;
    // The bytes of a data packet before its samples.
    [[nodiscard]] std::size_t headerBytes() const { return afedri_ && afedri_->broadcasts() ? 20 : 4; }

    // `first` counts a channel's samples; `capture` counts the bursts.
    void makeSamples(std::uint64_t first, std::uint64_t capture, ByteSpan bytes);
    void describe(Facts& facts) const;

private:
    using Reply = std::optional<Bytes>;

    void takeMessage(unsigned type, ByteView body);
    void takeData(unsigned type, ByteView body);
    void takePage(std::size_t page, ByteView bytes);
    [[nodiscard]] bool has(unsigned item) const;
    [[nodiscard]] Reply request(unsigned item, ByteView parameters) const;
    [[nodiscard]] Reply ranges() const;
    Reply set(unsigned item, ByteView parameters);
    Reply setRate(ByteView parameters);
    Reply setUpdateMode(ByteView parameters);
    Reply start(ByteView parameters);
    [[nodiscard]] bool isLegal(unsigned item, ByteView parameters) const;
    [[nodiscard]] std::uint64_t number(unsigned item, unsigned channel, std::size_t width) const;
    [[nodiscard]] unsigned channelMode() const;
    [[nodiscard]] Path pathTo(unsigned converter, double oscillator) const;
    [[nodiscard]] std::optional<double> ad6620Gain() const;
    void retune();

    World& world_;
    const Product& product_;
    Bytes input_;
    std::map<std::pair<unsigned, unsigned>, Bytes> items_;
    std::map<unsigned, std::uint32_t> ad6620_;
    unsigned divisor_;
    std::optional<Run> run_;
    unsigned starts_ = 0;
    bool directInput_ = false;
    bool bootLoader_;
    std::optional<Afedri> afedri_;
    std::array<Downconverter, 4> receivers_;
    std::array<std::vector<Sample>, 4> buffers_;
    Clock::time_point nextOverload_;
};

}  // namespace shortwave::sim::rfspace
