#pragma once

#include "devices/hpsdr/meters.hpp"
#include "devices/run/session.hpp"

namespace shortwave::hpsdr {

// Publishes what a radio reports of its transmitter, and switches that off when it is in danger.
class Protection {
public:
    // `radio` may be filled in later.
    Protection(SessionContext& context, const Description& radio) : context_(context), radio_(radio) {}

    // `time` is the radio's.
    void notePower(const Coupler& coupler, PowerReading raw, Duration time);
    void noteInputs(unsigned levels);
    void noteTemperature(double celsius);
    // The settings have changed.
    void review();

private:
    SessionContext& context_;
    const Description& radio_;
    SwrWatch swr_;
    std::optional<unsigned> inputs_;
    bool hot_ = false;
};

}  // namespace shortwave::hpsdr
