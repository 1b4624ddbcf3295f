#pragma once

#include "devices/run/session.hpp"
#include "devices/tangerine/wire.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave::tangerine {

// A refusal, with its code.
class Declined : public Refused {
public:
    Declined(const std::string& what, unsigned refusalCode)
        : Refused("the TangerineSDR refuses " + what + ": " + explainRefusal(refusalCode)), code(refusalCode) {}
    unsigned code;
};

// The provisioning and configuration channels of one session with a Data Engine. The calls wait in the loop,
// repeat what goes unanswered, and throw Unreachable or Refused.
class Control : Pinned {
public:
    explicit Control(SessionContext& context);

    // Ends whatever session the radio has, with whomever, and begins ours. False if nothing answered.
    bool discover();
    // The rest of the opening. `dataPort` is where samples shall come.
    void provision(std::uint16_t dataPort);
    [[nodiscard]] const std::vector<double>& rates() const { return rates_; }
    [[nodiscard]] unsigned channel() const { return static_cast<unsigned>(context_.options.dataChannel); }
    // 0 if it has no transmitter.
    [[nodiscard]] std::uint16_t transmitPort() const { return transmitPort_; }

    // Whether the session is still ours.
    bool ping(int tries);
    // Throws Declined, saying that the radio refuses `what`.
    void command(const std::string& text, const std::string& what);
    // The same without repeating it. False if it went unanswered.
    bool commandOnce(const std::string& text, const std::string& what);
    // Without waiting for the answer.
    void tell(const std::string& text);
    // For shortwave-guard to tell it.
    [[nodiscard]] GuardOrders ordersFor(const std::string& text) const;
    // False if refused or ignored.
    bool writeRegister(const std::string& text);

private:
    using Wish = bool (*)(const Answer&);

    void receive(std::span<const Datagram> batch);
    std::optional<Answer> ask(std::uint16_t port, const std::string& text, Wish isAnswer, int tries, Duration patience);
    Answer askRates();

    SessionContext& context_;
    UdpSocket provisioning_;
    UdpSocket configuration_;
    std::uint16_t provisioningPort_ = 0;
    std::uint16_t configurationPort_ = 0;
    std::uint16_t transmitPort_ = 0;
    std::vector<double> rates_;
    Wish awaited_ = nullptr;
    std::optional<Answer> answer_;
};

}  // namespace shortwave::tangerine
