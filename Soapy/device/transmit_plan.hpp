#pragma once

#include <functional>

#include "devices/wanted.hpp"

namespace shortwave::soapy {

// Remembers what the application asked of the transmitter, and works out what it may have.
struct TransmitPlan {
    using Warn = std::function<void(const std::string& topic, const std::string& message)>;

    // Sets whether it may key, its drive, its amplifier and its lead.
    void apply(const TransmitterDescription& transmitter, Wanted& wanted, const Warn& warn) const;

    // The frequency is one that the application chose, and that the radio can reach.
    bool tuned = false;
    double driveDb = 0;
    double rate = 0;
};

}  // namespace shortwave::soapy
