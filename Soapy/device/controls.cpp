#include "Soapy/device/controls.hpp"

#include <algorithm>

#include "Soapy/device/gain_split.hpp"
#include "Soapy/device/names.hpp"
#include "transport/base/log.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

constexpr double initialFrequency = 7.1e6;

double clampToBands(std::span<const Band> bands, double hertz) {
    std::vector<double> candidates;
    for (const Band& band : bands) candidates.push_back(std::clamp(hertz, band.lowest, band.highest));
    std::sort(candidates.begin(), candidates.end());
    return nearest(candidates, hertz);
}

// Only a radio that has a transmitter hands out a Tuner for it.
const TransmitterDescription& transmitterOf(const Description& radio) {
    static const TransmitterDescription none;
    return radio.transmitter ? *radio.transmitter : none;
}

}  // namespace

Controls::Controls(const Radio& radio) : radio_(&radio), description_(&radio.description()), rates_(*description_) {
    wanted_.tuning.receivers.assign(description_->receivers(), {clampToBands(description_->bands, initialFrequency)});
    for (const auto& [input, elements] : description_->gains) {
        for (const GainElement& element : elements) wanted_.gains[{input, element.name}] = element.initial;
    }
    if (const auto& transmitter = description_->transmitter) {
        wanted_.tuning.transmitter.frequency = initialFrequency;
        transmit_.rate = nearest(transmitter->rates, audioRate);
    }
    planTransmitter();
    planRates();
}

void Controls::warnOnce(const std::string& topic, const std::string& message) {
    constexpr std::size_t mostTopics = 100;
    if (warned_.size() < mostTopics && warned_.insert(topic).second) log::write(log::Level::Warning, message);
}

bool Controls::isNumber(double value, const std::string& what) {
    if (std::isnan(value)) warnOnce(what + " NaN", "ignoring a " + what + " that is not a number");
    return !std::isnan(value);
}

ChannelSet Controls::withPartners(ChannelSet channels) const {
    const std::size_t size = description_->coherentReceivers;
    for (std::size_t set = 0; wanted_.settings.coherent && set < wanted_.settings.coherentPairs; ++set) {
        const ChannelSet coherent(((1U << size) - 1) << (set * size));
        if ((channels & coherent).any()) channels |= coherent;
    }
    return channels;
}

void Controls::setSettings(const Settings& settings) {
    const bool becameCoherent =
        settings.coherent && (!wanted_.settings.coherent || settings.coherentPairs > wanted_.settings.coherentPairs);
    const bool affectsRates = becameCoherent || settings.resample != wanted_.settings.resample ||
                              settings.bits != wanted_.settings.bits || settings.capture != wanted_.settings.capture;
    const bool shifted = settings.transverterHz != wanted_.settings.transverterHz;
    wanted_.settings = settings;
    for (const auto& [tuner, hertz] : shifted ? frequencies_ : decltype(frequencies_){}) setFrequency(tuner, hertz);
    planTransmitter();
    const auto& filters = description_->filters;
    if ((settings.linesRx.given() || settings.linesTx.given()) && settings.filter != manualFilter &&
        std::ranges::find(filters, manualFilter) != filters.end())
        warnOnce("lines", "this radio's outputs drive its filter board; set filter=manual for lines_rx and lines_tx");
    constexpr double relayTimeMs = 10;
    if (settings.keyerDelayMs.value_or(relayTimeMs) < relayTimeMs)
        warnOnce("delay", "with keyer_delay_ms under 10, RF may come while the relays still move, which harms them");
    for (std::size_t pair = 0; becameCoherent && pair < settings.coherentPairs; ++pair) {
        const ChannelSet partners = withPartners(ChannelSet().set(2 * pair));
        setFrequency({false, 2 * pair}, frequency({false, 2 * pair}));
        rates_.unify(partners);
        for (const Route& route : wanted_.routes) {
            if ((route.channels & partners).any()) rates_.unify(withPartners(route.channels));
        }
    }
    if (affectsRates) planRates();
}

void Controls::adopt(const Tuning& tuning) {
    for (std::size_t channel = 0; channel < tuning.receivers.size(); ++channel) {
        const double rate = tuning.receivers[channel].streamRate;
        if (rate != wanted_.tuning.receivers[channel].streamRate) rates_.request(ChannelSet().set(channel), rate);
    }
    if (wanted_.tuning.transmitter.tuned && !tuning.transmitter.tuned) {
        transmit_.tuned = false;
        frequencies_.erase({true, 0});
    }
    wanted_.tuning = tuning;
    transmit_.rate = tuning.transmitter.streamRate;
    planTransmitter();
}

void Controls::planTransmitter() {
    if (!description_->transmitter) return;
    transmit_.apply(*description_->transmitter, wanted_,
                    [this](const std::string& topic, const std::string& message) { warnOnce(topic, message); });
}

Band Controls::frequencyRange(Tuner tuner) const {
    const Band range = radiosRange(tuner);
    const double offset = wanted_.settings.transverterHz;
    return {std::max(range.lowest + offset, 0.0), std::max(range.highest + offset, 0.0)};
}

Band Controls::radiosRange(Tuner tuner) const {
    if (tuner.transmit) return transmitterOf(*description_).band;
    Band all = description_->bands.front();
    for (const Band& band : description_->bands) all.highest = std::max(all.highest, band.highest);
    return all;
}

double Controls::frequency(Tuner tuner) const {
    const Tuning& tuning = wanted_.tuning;
    return wanted_.settings.transverterHz +
           (tuner.transmit ? tuning.transmitter.frequency : tuning.receivers[tuner.receiver].frequency);
}

void Controls::setFrequency(Tuner tuner, double hertz) {
    if (tuner.transmit) {
        wanted_.tuning.transmitter.tuned = transmit_.tuned = false;
        frequencies_.erase(tuner);
    }
    if (!isNumber(hertz, "frequency")) return;
    const double offset = wanted_.settings.transverterHz;
    const Band range = radiosRange(tuner);
    const double reached =
        clampToBands(tuner.transmit ? std::span(&range, 1) : std::span(description_->bands), hertz - offset);
    if (reached != hertz - offset) {
        warnOnce(tuner.transmit ? "transmit frequency" : "frequency",
                 fmt::format("{:.0f} Hz is out of range; tuned to {:.0f} Hz{}", hertz, reached + offset,
                             tuner.transmit ? ", and nothing will be transmitted" : ""));
    }
    if (tuner.transmit) {
        frequencies_[tuner] = hertz;
        wanted_.tuning.transmitter.frequency = reached;
        // Applications tune to 0 Hz when they have no frequency yet.
        transmit_.tuned = reached == hertz - offset && hertz > 0;
        planTransmitter();
    } else {
        const ChannelSet channels = withPartners(ChannelSet().set(tuner.receiver));
        for (std::size_t channel = 0; channel < description_->receivers(); ++channel) {
            if (!channels[channel]) continue;
            frequencies_[{false, channel}] = hertz;
            wanted_.tuning.receivers[channel].frequency = reached;
        }
    }
    followTransmitter();
}

// Some radios force a feedback receiver onto the transmit frequency, and nothing else is of use there.
void Controls::followTransmitter() {
    auto& receivers = wanted_.tuning.receivers;
    for (std::size_t feedback = 0; feedback < receivers.size(); ++feedback) {
        if (receivers[feedback].input != Input::Dac) continue;
        const ChannelSet channels = withPartners(ChannelSet().set(feedback));
        for (std::size_t channel = 0; channel < receivers.size(); ++channel) {
            if (channels[channel]) receivers[channel].frequency = wanted_.tuning.transmitter.frequency;
        }
    }
}

std::vector<double> Controls::listedRates(Tuner tuner) const {
    if (tuner.transmit) return transmitterOf(*description_).rates;
    Wanted idle;
    idle.settings = wanted_.settings;
    std::vector<double> rates = description_->listedRates;
    std::erase_if(rates, [top = radio_->topRate(idle)](double rate) { return rate > top; });
    return rates;
}

RateChoice Controls::rate(Tuner tuner) const {
    if (tuner.transmit) return {wanted_.tuning.transmitter.streamRate, wanted_.tuning.transmitter.hardwareRate};
    const ReceiverState& receiver = wanted_.tuning.receivers[tuner.receiver];
    return {receiver.streamRate, receiver.hardwareRate};
}

void Controls::setRate(Tuner tuner, ChannelSet together, double rate) {
    if (!isNumber(rate, "sample rate")) return;
    const RateChoice before = this->rate(tuner);
    if (tuner.transmit) {
        transmit_.rate = rate;
    } else {
        rates_.request(together, rate);
    }
    // Repeating a rate must not restart a radio that is still running faster for a stream that has ended.
    const bool repeatedWhileActive =
        !tuner.transmit && wanted_.uses(tuner.receiver) && std::abs(rate - before.stream) < 1e-6;
    if (!repeatedWhileActive) planRates();
    explainRate(rate, this->rate(tuner));
}

void Controls::explainRate(double request, RateChoice choice) {
    if (std::abs(choice.stream - request) > 1) {
        warnOnce("rate", fmt::format("{} S/s is not available; using {} S/s", request, choice.stream));
    } else if (choice.stream != choice.hardware && warned_.insert("resampling").second) {
        log::info("resampling between {} S/s and the radio's {:.0f} S/s; the usable passband is {:.0f} Hz",
                  choice.stream, choice.hardware, usableShare * std::min(choice.stream, choice.hardware));
    }
}

void Controls::unifyRates(ChannelSet channels) {
    rates_.unify(withPartners(channels));
    planRates();
}

bool Controls::fitTopRate() {
    const double top = std::max(radio_->topRate(wanted_), description_->rates.front());
    const auto tooFast = [top](const ReceiverState& receiver) { return receiver.hardwareRate > top; };
    if (std::ranges::none_of(wanted_.tuning.receivers, tooFast)) return false;
    planRates();
    return true;
}

void Controls::planRates() {
    const double top = radio_->topRate(wanted_);
    rates_.apply(wanted_, top);
    if (const auto& transmitter = description_->transmitter) {
        const RateChoice choice = chooseRate(transmitter->rates, transmitter->rates.back(), transmit_.rate,
                                             wanted_.settings.resample, lowestPromptRate);
        wanted_.tuning.transmitter.streamRate = choice.stream;
        wanted_.tuning.transmitter.hardwareRate = choice.hardware;
    }
    for (std::size_t channel = 0; channel < description_->receivers(); ++channel) {
        const RateChoice choice = rate({false, channel});
        if (wanted_.uses(channel) && choice.hardware < std::min({choice.stream, top, description_->rates.back()})) {
            warnOnce("slice rate", fmt::format("other slices hold the radio at {:.0f} S/s, a passband of {:.0f} Hz; "
                                               "start the fastest slice first",
                                               choice.hardware, usableShare * choice.hardware));
        }
        const bool heldDown = choice.hardware >= top && top < description_->rates.back();
        if (!wanted_.uses(channel) || !heldDown || (wanted_.settings.resample && choice.stream <= top)) continue;
        warnOnce("top rate",
                 fmt::format(
                     "with these channels and settings the radio carries at most {:.0f} S/s, a passband of {:.0f} Hz",
                     top, usableShare * top));
    }
}

const std::vector<Antenna>& Controls::antennas(Tuner tuner) const {
    return tuner.transmit ? transmitterOf(*description_).antennas : description_->antennas[tuner.receiver];
}

Antenna Controls::antenna(Tuner tuner) const {
    if (tuner.transmit) return wanted_.tuning.transmitter.antenna;
    const Input input = wanted_.tuning.receivers[tuner.receiver].input;
    return input == Input::Main ? wanted_.tuning.mainAntenna : socketOf(input);
}

void Controls::setAntenna(Tuner tuner, const std::string& name) {
    const std::string typed = lowerCase(trim(name));
    if (typed.empty() || typed == "none") return;
    std::vector<std::string> names;
    for (const Antenna candidate : antennas(tuner)) {
        names.push_back(nameOf(candidate));
        if (lowerCase(names.back()) != typed) continue;
        if (tuner.transmit) {
            wanted_.tuning.transmitter.antenna = candidate;
        } else {
            wanted_.tuning.receivers[tuner.receiver].input = inputOf(candidate);
            if (inputOf(candidate) == Input::Main) wanted_.tuning.mainAntenna = candidate;
        }
        return followTransmitter();
    }
    warnOnce("antenna " + typed, fmt::format("there is no antenna '{}' here, only {}; staying on {}", name, join(names),
                                             nameOf(antenna(tuner))));
}

Input Controls::gainInput(Tuner tuner) const {
    if (description_->wiredToSecondInput == tuner.receiver) return Input::Second;
    // The feedback path has no gain of its own, and applications expect every channel to have one.
    const Input input = wanted_.tuning.receivers[tuner.receiver].input;
    return description_->gains.contains(input) ? input : Input::Main;
}

std::vector<GainElement> Controls::gainElements(Tuner tuner) const {
    if (!tuner.transmit) return description_->gains.at(gainInput(tuner));
    const auto& drive = transmitterOf(*description_).drive;
    return drive ? std::vector{*drive} : std::vector<GainElement>{};
}

std::vector<GainElement> Controls::selectGains(Tuner tuner, const std::optional<std::string>& name) const {
    std::vector<GainElement> elements = gainElements(tuner);
    std::erase_if(elements, [&](const GainElement& element) {
        return name ? lowerCase(nameOf(element.name)) != lowerCase(trim(*name)) : !element.calibrated;
    });
    return elements;
}

Band Controls::gainRange(Tuner tuner, const std::optional<std::string>& name) const {
    Band range;
    for (const GainElement& element : selectGains(tuner, name)) {
        range.lowest += element.steps.front();
        // Some applications can set only whole decibels on receive.
        range.highest += tuner.transmit ? element.steps.back() : std::ceil(element.steps.back());
    }
    return range;
}

double Controls::gain(Tuner tuner, const std::optional<std::string>& name) const {
    double total = 0;
    for (const GainElement& element : selectGains(tuner, name)) {
        total += tuner.transmit ? wanted_.tuning.transmitter.driveDb : wanted_.gain(gainInput(tuner), element.name);
    }
    return total;
}

void Controls::setGain(Tuner tuner, const std::optional<std::string>& name, double decibels) {
    const std::vector<GainElement> elements = selectGains(tuner, name);
    if (name && elements.empty())
        return warnOnce("gain " + *name, "ignoring the gain '" + *name + "', which this channel lacks");
    if (!isNumber(decibels, "gain")) return;
    const Band range = gainRange(tuner, name);
    const double reached = std::clamp(decibels, range.lowest, range.highest);
    if (reached != decibels) {
        warnOnce(fmt::format("gain range {} {}", tuner.transmit, name.value_or("")),
                 fmt::format("a gain of {} dB is out of range; using {} dB", decibels, reached));
    }
    const std::vector<double> split = splitGain(elements, reached);
    for (std::size_t i = 0; i < elements.size(); ++i) {
        (tuner.transmit ? transmit_.driveDb : wanted_.gains[{gainInput(tuner), elements[i].name}]) = split[i];
    }
    wanted_.gainWasSet = wanted_.gainWasSet || !tuner.transmit;
    planTransmitter();
}

}  // namespace shortwave::soapy
