#pragma once

#include "Soapy/device/rate_plan.hpp"
#include "Soapy/device/transmit_plan.hpp"
#include "devices/radio.hpp"

namespace shortwave::soapy {

// A tunable channel: a receiver, or the transmitter.
struct Tuner {
    bool transmit;
    std::size_t receiver;

    auto operator<=>(const Tuner&) const = default;
};

// The record of what the application wants. A setter clamps, warns once and records; getters answer from the
// record. The device's lock guards it.
class Controls {
public:
    explicit Controls(const Radio& radio);

    [[nodiscard]] Wanted& wanted() { return wanted_; }
    [[nodiscard]] const Wanted& wanted() const { return wanted_; }

    [[nodiscard]] Band frequencyRange(Tuner tuner) const;
    [[nodiscard]] double frequency(Tuner tuner) const;
    void setFrequency(Tuner tuner, double hertz);

    [[nodiscard]] std::vector<double> listedRates(Tuner tuner) const;
    [[nodiscard]] RateChoice rate(Tuner tuner) const;
    // For a receiver, `together` are the channels that must share the rate.
    void setRate(Tuner tuner, ChannelSet together, double rate);
    void unifyRates(ChannelSet channels);
    // After anything that may change which hardware rates are needed or allowed.
    void planRates();
    // True if the radio has turned out to be slower than the plan, which has therefore changed.
    bool fitTopRate();

    [[nodiscard]] const std::vector<Antenna>& antennas(Tuner tuner) const;
    [[nodiscard]] Antenna antenna(Tuner tuner) const;
    void setAntenna(Tuner tuner, const std::string& name);

    [[nodiscard]] std::vector<GainElement> gainElements(Tuner tuner) const;
    // Without a name: the sum of the elements that are in decibels.
    [[nodiscard]] Band gainRange(Tuner tuner, const std::optional<std::string>& name) const;
    [[nodiscard]] double gain(Tuner tuner, const std::optional<std::string>& name) const;
    void setGain(Tuner tuner, const std::optional<std::string>& name, double decibels);

    void setSettings(const Settings& settings);
    // The channels that share a frequency and a rate with these.
    [[nodiscard]] ChannelSet withPartners(ChannelSet channels) const;
    void adopt(const Tuning& tuning);

    void warnOnce(const std::string& topic, const std::string& message);

private:
    [[nodiscard]] std::vector<GainElement> selectGains(Tuner tuner, const std::optional<std::string>& name) const;
    [[nodiscard]] Input gainInput(Tuner tuner) const;
    bool isNumber(double value, const std::string& what);
    [[nodiscard]] Band radiosRange(Tuner tuner) const;
    void planTransmitter();
    void followTransmitter();
    void explainRate(double request, RateChoice choice);

    const Radio* radio_;
    const Description* description_;
    Wanted wanted_;
    RatePlan rates_;
    TransmitPlan transmit_;
    // As the application gave them, which holds through a change of the transverter's offset.
    std::map<Tuner, double> frequencies_;
    std::set<std::string> warned_;
};

}  // namespace shortwave::soapy
