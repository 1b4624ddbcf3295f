#pragma once

#include <array>

#include "tools/sim/filters.hpp"
#include "tools/sim/radio.hpp"

namespace shortwave::sim::hpsdr1 {

enum class Kind { Atlas, Janus, Hermes, TwoConverters, OrionMk2, Lite1, Lite2, Berry, Pitaya, PitayaReceiver };

struct Product {
    const char* name;
    Kind kind;
    Byte id;
    Byte version;
    unsigned receivers;
    double clock = 122.88e6;
    Bridge bridge{};
    // Counted from 1; 0 is none.
    unsigned feedbackReceiver = 0;
    std::size_t queueRows = 3000;
    // It ignores the code of a higher one.
    double topRate = 384000;

    [[nodiscard]] bool hasLite2Gateware() const { return kind == Kind::Lite2 || kind == Kind::Berry; }
};

// The Alex low-pass filter that a byte of relays gives, and the one that gateware chooses by itself.
int manualLowPass(unsigned relays);
int automaticLowPass(double hertz);

// The gateware behind the link: registers, receivers and the transmitter.
class Board : Pinned {
public:
    Board(World& world, const Product& product);

    // `streaming` is whether the radio is sending frames.
    void takeFrame(ByteView frame, Clock::time_point arrival, bool streaming);
    // The two halves of a frame.
    void takeCommand(Byte c0, std::uint32_t value, Clock::time_point arrival, bool streaming);
    void takeRows(ByteView rows, Clock::time_point arrival);
    void showPath(Clock::time_point time) { world_.transmitter.setPath(time, transmitPath()); }
    // A write that comes without a frame. Returns what a request would be answered with.
    std::uint32_t write(unsigned address, std::uint32_t value, bool streaming);
    void beginRun(Clock::time_point now);
    void unkey();
    void makeFrame(ByteSpan frame);
    void captureWideband(std::uint64_t frame, std::size_t first, ByteSpan bytes) const;

    [[nodiscard]] bool powered() const { return mox_ || keyerSending(); }
    [[nodiscard]] bool delivers() const;
    [[nodiscard]] double rate() const;
    [[nodiscard]] double framesPerSecond() const { return rate() / static_cast<double>(rows()); }
    [[nodiscard]] unsigned receiversFitted() const { return fitted_; }
    [[nodiscard]] bool isClassic() const { return product_.kind <= Kind::OrionMk2; }
    [[nodiscard]] bool overloaded() const { return pathTo(0).overloaded(world_.config); }
    void describe(Facts& facts) const;

    // A Radioberry's server may work this board in place of the N2ADR one, so the transmitter needs both right.
    int alexLowPass = noFilter;

private:
    [[nodiscard]] unsigned field(unsigned address, unsigned lowestBit, unsigned width = 1) const {
        return registers_.at(address) >> lowestBit & ((1U << width) - 1);
    }
    [[nodiscard]] unsigned count() const { return field(0, 3, product_.hasLite2Gateware() ? 4 : 3) + 1; }
    [[nodiscard]] std::size_t rows() const { return 504 / (6 * count() + 2); }
    [[nodiscard]] double frequencyOf(unsigned receiver) const;
    [[nodiscard]] unsigned converterOf(unsigned receiver) const;
    [[nodiscard]] double gainOf(unsigned converter) const;
    [[nodiscard]] std::string mainSocket() const;
    [[nodiscard]] int lowPass() const;
    [[nodiscard]] int receiveFilter(unsigned converter) const;
    [[nodiscard]] Path pathTo(unsigned converter) const;
    [[nodiscard]] TransmitPath transmitPath() const;
    [[nodiscard]] bool keyerSending() const { return field(0x0F, 24) != 0 && (world_.panel.ptt || hostKeys_ != 0); }
    void takeKeys(ByteView rows, Clock::time_point arrival);
    [[nodiscard]] bool carriesFeedback(unsigned receiver) const;
    void check(unsigned address, std::uint32_t value, bool streaming);
    std::uint32_t runI2c(std::uint32_t command);
    void writeStatus(ByteSpan frame);

    World& world_;
    const Product& product_;
    unsigned fitted_;
    std::array<std::uint32_t, 64> registers_{};
    std::array<std::uint32_t, 12> frequencies_{};
    std::vector<Downconverter> receivers_;
    bool retuned_ = true;
    bool mox_ = false;
    // The low bits of the latest row, while the keyer is on.
    unsigned hostKeys_ = 0;
    // A Hermes-Lite 2's queue has been empty since its status last said so.
    bool ranEmpty_ = true;
    // It sends until then, whatever MOX says.
    Clock::time_point sendsUntil_;
    double rate_ = 48000;
    Clock::time_point lastArrival_;
    Clock::time_point countChanged_;
    std::uint64_t nextSample_ = 0;
    unsigned slot_ = 0;
    std::optional<std::pair<unsigned, std::uint32_t>> acknowledgement_;
    std::map<unsigned, std::array<Byte, 256>> i2cDevices_;
};

}  // namespace shortwave::sim::hpsdr1
