#pragma once

#include <array>

#include "tools/sim/radio.hpp"

namespace shortwave::sim::rfspace {

// What an AFEDRI has beside the control items: its own commands, and the state that they leave.
class Afedri {
public:
    Afedri(World& world, double clock, std::string name);

    // `body` follows the header. Appends the answer.
    void takeCommand(ByteView body, bool running, Bytes& output);
    [[nodiscard]] bool hasReceiver(unsigned id) const { return id != 1 && receiverOf(id) < fitted_; }
    [[nodiscard]] static unsigned receiverOf(unsigned id) { return id == 0 ? 0 : id - 1; }
    [[nodiscard]] static unsigned idOf(unsigned receiver) { return receiver == 0 ? 0 : receiver + 1; }

    [[nodiscard]] unsigned channels() const { return std::array{1U, 2U, 2U, 1U, 4U, 4U}.at(mode_); }
    // The first receiver tunes all.
    [[nodiscard]] bool locked() const { return mode_ == 1 || mode_ == 4; }
    // Its packets then have 16 more bytes.
    [[nodiscard]] bool broadcasts() const { return broadcasts_; }
    [[nodiscard]] double frontEndDb(unsigned receiver) const {
        return 2.0 * (frontEnd_.at(receiver) - 1) - (backsOff_ ? 6 : 0);
    }
    void describe(Facts& facts) const;

private:
    std::optional<std::uint32_t> obey(unsigned command, unsigned a, unsigned b, bool running);

    World* world_;
    double clock_;
    std::string name_;
    unsigned fitted_;
    unsigned mode_ = 0;
    bool broadcasts_ = false;
    bool backsOff_ = false;
    std::array<unsigned, 4> frontEnd_{1, 1, 1, 1};
    std::map<unsigned, unsigned> tuner_;
};

}  // namespace shortwave::sim::rfspace
