#pragma once

#include "devices/rfspace/conversation.hpp"
#include "devices/rfspace/plan.hpp"

// What an AFEDRI has beside the SDR-IP that it imitates. The calls throw like Conversation.
namespace shortwave::rfspace {

// For a radio that calls itself an SDR-IP.
bool provesToBeAfedri(Conversation& radio);
// Its clock, receivers and tuner.
void identifyAfedri(Conversation& radio, const OpenOptions& options, Unit& unit);

// Its channel mode outlives the program that set it, and no packet shows it.
class AfedriControl {
public:
    // Returns the plan that its packets will follow, which may have more lanes. Throws Refused.
    Plan prepare(Conversation& radio, const Plan& plan);
    // Sends the gains that have changed since prepare().
    void follow(Conversation& radio, const Unit& unit, const Plan& plan, const Wanted& wanted);
    void restore(Conversation& radio);

private:
    std::optional<unsigned> modeFound_;
    std::map<std::pair<AfedriCommand, Byte>, Byte> sent_;
};

}  // namespace shortwave::rfspace
