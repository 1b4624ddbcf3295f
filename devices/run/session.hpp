#pragma once

#include "devices/radio.hpp"
#include "devices/run/timeline.hpp"
#include "devices/search/locator.hpp"
#include "devices/search/prober.hpp"
#include "devices/transmit/transmitter.hpp"
#include "transport/base/errors.hpp"
#include "transport/samples/shared_beat.hpp"

namespace shortwave {

// Another host is using the radio.
class Taken : public Refused {
public:
    using Refused::Refused;
    explicit Taken(const Found& radio)
        : Refused(radio.label() +
                  " is in use by another program or host; stop that. force=true takes it, but a host that goes on "
                  "sending can then move its relays while you transmit, which harms the amplifier") {}
};

// What every protocol's session works with. It belongs to the radio's loop.
class SessionContext : Pinned {
public:
    SessionContext(Found radio, OpenOptions openOptions) : found(std::move(radio)), options(std::move(openOptions)) {}

    // Hands a block to each stream that it has all the channels of.
    void deliver(SampleBlock& block);
    void publish();
    // The wanted state has been sent, and the samples will reflect it after this long.
    void settleAfter(Duration delay);

    // With no packets yet.
    [[nodiscard]] GuardOrders ordersForRadio() const { return {found.endpoint.address.value, indexOfCard(found.card)}; }

    void heard() {
        silence_ = {};
        transmitter.noteHeard();
    }
    // Stop and start the radio, which the streams see as a gap.
    void requestRestart() { restartRequested_ = true; }
    // Call Session::tick() now.
    void requestTick() { tickRequested_ = true; }

    EventLoop loop;
    SharedBeat beat{loop};
    SampleClock clock;
    Readings readings;
    Transmitter transmitter{loop, clock};
    BurstQueue speaker;
    Registry& registry = Registry::ofThisProcess();
    Found found;
    Locator locator{loop, registry, found};
    const OpenOptions options;
    Wanted wanted;
    // Set by a session whose radio runs at another rate than it was asked for.
    std::optional<double> adoptedRate;

private:
    friend class Supervisor;

    Currency currency_;
    Duration silence_{};
    bool restartRequested_ = false;
    bool tickRequested_ = false;
};

// One protocol's way of running one radio. The supervisor calls it on the radio's thread, where it may wait in the
// loop for bounded times. It throws Unreachable or Refused. Its constructor describes the radio and changes nothing.
class Session : public Buses {
public:
    using Occasion = shortwave::Occasion;

    // These two may be called from any thread.
    [[nodiscard]] const Description& description() const { return description_; }
    [[nodiscard]] virtual double topRate(const Wanted& /*wanted*/) const { return description_.rates.back(); }

    // Makes sure that the radio is there and ours to use.
    virtual void connect(Occasion occasion) = 0;
    // Sends everything and starts the radio.
    virtual void start() = 0;
    // Whether the wanted state can be reached only through stop() and start().
    [[nodiscard]] virtual bool needsRestart() const = 0;
    virtual void update() = 0;
    virtual void stop() = 0;
    // The radio has gone, or never started: stop talking to it, since it may be someone else's when it is back.
    // One that may be keyed is sent its unkey all the same.
    virtual void abandon() = 0;

    // About ten times a second while running, and twice a second otherwise.
    virtual void tick() {}
    // How long a running radio may say nothing.
    [[nodiscard]] virtual Duration longestSilence() const { return 1s; }
    // Whether a link is kept up while nothing streams, and so should be restored then too.
    [[nodiscard]] virtual bool staysConnected() const { return false; }
    // The device is closing, and the radio has been stopped.
    virtual void leave() {}

protected:
    explicit Session(SessionContext& context) : context_(context), wanted_(context.wanted) {}

    void setDescription(Description description) {
        description_ = std::move(description);
        description_.info.insert(
            {{"serial", context_.found.shownSerial()},
             {"protocol", context_.found.protocol},
             {"address", context_.found.onUsb() ? context_.found.place() : context_.found.endpoint.text()}});
        if (context_.found.onUsb()) return;
        const auto networks = interfacesToward(context_.found);
        if (!networks.empty()) description_.info["interface"] = networks.front().card();
        description_.info["round_trip_ms"] = fmt::format("{:.1f}", toSeconds(context_.found.roundTrip) * 1000);
        if (description_.transmitter)
            description_.info["tx_lead_ms"] = std::to_string(description_.transmitter->lead.usual / 1ms);
    }

    SessionContext& context_;
    const Wanted& wanted_;
    Description description_;
};

}  // namespace shortwave
