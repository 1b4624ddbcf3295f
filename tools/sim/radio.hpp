#pragma once

#include <map>

#include "tools/sim/feed.hpp"
#include "tools/sim/flash.hpp"
#include "tools/sim/ports.hpp"
#include "tools/sim/transmit_monitor.hpp"

namespace shortwave::sim {

// How a radio stands, by names such as "running" and "rx0.frequency".
using Facts = std::map<std::string, double>;

// All that outlasts a radio's power cycle: its surroundings, its permanent memory, and the record of what it saw.
class World : Pinned {
public:
    explicit World(Config ownConfig)
        : config(std::move(ownConfig)),
          transmitter(config, panel, [this](const std::string& what) { complain(what); }) {}

    // Something that a real radio would misread, or be harmed by.
    void complain(const std::string& what) { violations.insert(what); }
    [[nodiscard]] MacAddress mac() const {
        return {{0x00, 0x1C, 0xC0, 0xA2, static_cast<Byte>(config.unit >> 8U), static_cast<Byte>(config.unit)}};
    }

    Config config;
    Panel panel;
    bool cableIn = true;
    // How many of the host's next packets, or of the radio's next answers, are lost.
    unsigned commandsToLose = 0;
    unsigned answersToLose = 0;
    // The same, counted from the first packet that would unkey it.
    unsigned unkeysToLose = 0;
    // The same, of the packets with MOX that a Protocol 1 radio is sent.
    unsigned keyedPacketsToLose = 0;
    bool wantsReboot = false;

    TransmitMonitor transmitter;
    std::set<std::string> violations;
    // Counts of events, such as "starts" and "probes", and what is stored, such as "stored.clock".
    Facts record;
    std::vector<Sample> speaker;
    Bytes serialOutput;
    Flash flash;
};

// A radio from power-on to power-off.
class Radio : Pinned {
public:
    virtual ~Radio() = default;

    // Acts on what has arrived, and sends what is due by `now`.
    virtual void step(Clock::time_point now) = 0;
    virtual void describe(Facts& facts) const = 0;
    virtual void inject(const Fault& fault) = 0;
    [[nodiscard]] virtual bool faultsPending() const = 0;

protected:
    explicit Radio(World& world) : world_(world), config_(world.config), quirks_(world.config.quirks) {}

    // In order of arrival, without what the cable or a fault has lost.
    std::vector<Arrival> collect(std::initializer_list<Port*> ports);
    void send(Port& port, Endpoint destination, ByteView bytes) const;
    void answer(Port& port, Endpoint destination, ByteView bytes);
    // Whether a packet that would unkey the radio is to be lost.
    bool losesUnkey(bool wouldUnkey);

    World& world_;
    const Config& config_;
    const Quirks& quirks_;
};

}  // namespace shortwave::sim
