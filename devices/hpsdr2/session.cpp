#include "devices/hpsdr2/session.hpp"

#include "devices/hpsdr2/ddc_streams.hpp"
#include "devices/hpsdr2/sender.hpp"
#include "devices/hpsdr2/side_streams.hpp"
#include "transport/net/batched_receiver.hpp"

namespace shortwave::hpsdr2 {
namespace {

// A dead host's run ends within this time, provided that nobody probes the radio meanwhile.
constexpr Duration watchdogTime = 2300ms;
constexpr auto firstDdc = static_cast<unsigned>(FromPort::FirstDdc);

class DdcSession final : public Session {
public:
    DdcSession(SessionContext& context, const std::optional<Identity>& identity, const Model& model)
        : Session(context),
          model_(model),
          receiver_(context.loop, context.beat, {.longestDatagram = longPacketBytes + 28, .batchSize = 20},
                    {[this](const Datagram& datagram) { receive(datagram); }, [this] { afterDrain(); },
                     [this] { streams_.endBatch(); }}),
          streams_(context, model_),
          rival_(model_.isFpga()),
          side_(context, model_, description_, rival_),
          sender_(context, model_, receiver_.socket()) {
        setDescription(describe(model, context.options));
        if (!identity) return;
        description_.info["board_id"] = std::to_string(identity->board);
        description_.info["protocol_version"] = fmt::format("{:.1f}", identity->protocolVersion / 10.0);
        description_.info["gateware"] = model_.isFpga() ? fmt::format("{:.1f}", identity->gatewareVersion / 10.0)
                                                        : std::to_string(identity->gatewareVersion);
        if (model_.board == Board::Atlas) {
            description_.info.merge(hpsdr::atlasVersions(identity->mercuries, identity->penelope));
            description_.info["metis"] = fmt::format("{:.1f}", identity->metis / 10.0);
        }
        if (identity->protocolVersion < 27)
            log::warning("{} speaks a version of Protocol 2 older than 2.7, which is untested", context.found.label());
    }

    void connect(Occasion occasion) override {
        if (stillOurs()) return;
        // A probe would divert a stream that may be about to come back to us, or one that another host is receiving.
        if (occasion == Occasion::Recovery && Clock::now() < noProbeUntil_)
            throw Unreachable("waiting for its watchdog");
        if (!isFree(occasion) && occasion == Occasion::Start) {
            context_.loop.runFor(watchdogTime);
            isFree(occasion);
        }
        if (!context_.found.busy || context_.options.force) return;
        noProbeUntil_ = Clock::now() + (std::exchange(foundTaken_, true) ? 10s : watchdogTime);
        throw Taken(context_.found);
    }

    void start() override {
        foundTaken_ = false;
        streams_.restart();
        receiver_.socket().sendThrough(context_.found.card);
        const bool suspectsRival = context_.found.busy || rival_.confirmed();
        sender_.sendStopped(streams_.plan());
        // A Saturn may take 85 ms to notice a stop, and if it has not, goes on sending to its last host.
        context_.loop.runFor((model_.isFpga() ? 20ms : 110ms) + roundTrip());
        rival_.restart(suspectsRival && runsWithoutUs());
        heedRival();
        transmitWasActive_ = wanted_.transmit;
        receiver_.socket().drain();
        separateReceivers();
        streams_.restart();
        side_.restart();
        running_ = true;
        answered_ = false;
        planTraffic();
        for (int attempt = 0; attempt < 8; ++attempt) {
            // A Saturn that a rival has started again streams to that one until it is stopped.
            if (rival_.confirmed()) interruptRival();
            if (attempt == 0 || rival_.confirmed()) sender_.sendRun(side_.follow(wanted_));
            if (context_.loop.runUntil([this] { return answered_; }, 100ms + roundTrip())) {
                if (streams_.plan().enabled.none() && wanted_.receiversNeeded() != 0) awaitQuiet();
                awaitInputs();
                return admit();
            }
            // Some simulators stay silent until a receiver is on.
            if (attempt == 3) admit();
            sender_.repeat();
        }
        stop();
        throw Unreachable(
            fmt::format("it sends nothing; a firewall may be blocking UDP from {}", portsFrom(FromPort::Status)));
    }

    [[nodiscard]] bool needsRestart() const override {
        return streams_.pairsWanted() != streams_.plan().pairs ||
               (rival_.confirmed() && wanted_.transmit && !transmitWasActive_);
    }

    void update() override {
        transmitWasActive_ = wanted_.transmit;
        awaitInputs();
        if (streams_.retire()) {
            // Nothing marks a change of rate, so the old packets must have ended before the new ones begin.
            context_.loop.await([this] { return streams_.begun(); }, 300ms + roundTrip());
            sendPlan();
            awaitQuiet();
        }
        admit();
        context_.settleAfter(30ms);
    }

    void stop() override {
        rest();
        // On older gateware nothing else ever clears the PTT bit.
        for (int round = 0; round < (context_.transmitter.hasKeyed() ? 3 : 1); ++round) {
            if (round != 0) context_.loop.runFor(15ms);
            sender_.sendStopped(streams_.plan());
        }
        context_.found.busy = false;
        // A probe just after a stop has frozen a G2E.
        if (model_.name != "g2e") return;
        context_.registry.spare(context_.found, 3s);
        stoppedUntil_ = Clock::now() + 3s;
    }

    void abandon() override {
        if (context_.transmitter.mayBeKeyed()) sender_.sendStopped(streams_.plan());
        if (running_) noProbeUntil_ = lastHeard_ + watchdogTime;
        rest();
    }

    void tick() override {
        if (!running_) return;
        sender_.repeat();
        planTraffic();
        // Looking again costs the receivers a gap, so it is done only for an application that is trying to transmit.
        if (context_.transmitter.queue().takeRefusal() && rival_.confirmed() && Clock::now() > rivalSoughtAt_ + 5s)
            context_.requestRestart();
        const auto health = streams_.check();
        if (health == DdcStreams::Health::NeedsRestart && Clock::now() - lastHeard_ < 300ms) context_.requestRestart();
        if (health != DdcStreams::Health::NothingEverCame || !firewallWarning_.first()) return;
        log::error("status arrives from {} but no I/Q; most likely a firewall is blocking UDP from {}",
                   context_.found.label(), portsFrom(FromPort::FirstDdc));
    }

private:
    [[nodiscard]] Duration roundTrip() const { return context_.found.roundTrip; }
    [[nodiscard]] bool stillOurs() const { return Clock::now() - lastHeard_ < 300ms || Clock::now() < stoppedUntil_; }

    bool isFree(Occasion occasion) {
        context_.locator.require(occasion);
        return !context_.found.busy || context_.options.force;
    }

    // It has just been stopped. A host that we displaced, and that goes on sending, starts it again.
    bool runsWithoutUs() {
        // A probe just after a stop has frozen a G2E.
        if (!description_.transmitter || model_.name == "g2e") return false;
        context_.loop.runFor(300ms);
        context_.locator.require(Occasion::Start);
        rivalSoughtAt_ = Clock::now();
        return context_.found.busy;
    }

    void interruptRival() {
        running_ = false;
        sender_.sendStopped(streams_.plan());
        context_.loop.runFor(20ms);
        receiver_.socket().drain();
        running_ = true;
    }

    void heedRival() {
        if (description_.transmitter)
            context_.transmitter.setCause(
                Fault::Rival, rival_.shows(),
                "another host is sending to this radio, and would move its relays; stop that one");
    }

    // Nothing may key before the inhibit input is known.
    void awaitInputs() {
        if (wanted_.settings.txInhibit) context_.loop.await([this] { return side_.hasStatus(); }, 500ms + roundTrip());
    }

    [[nodiscard]] std::string portsFrom(FromPort first) const {
        const Endpoint radio = context_.found.endpoint;
        return fmt::format("{} ports {} to {}", radio.address.text(), radio.port + static_cast<unsigned>(first),
                           radio.port + firstDdc + model_.receivers - 1);
    }

    void sendPlan() {
        rival_.notePlan(streams_.plan().enabled);
        sender_.update(streams_.plan(), side_.follow(wanted_));
    }

    void awaitQuiet() {
        if (!context_.loop.await([this] { return streams_.quiet(); }, 600ms + roundTrip())) context_.requestRestart();
    }

    void admit() {
        streams_.admit();
        planTraffic();
        sendPlan();
    }

    void rest() {
        if (std::exchange(running_, false)) streams_.flush();
        receiver_.rest();
    }

    // A stock Linux grants a socket 3 ms of ten receivers at the top rate.
    void separateReceivers() {
        const Endpoint radio = context_.found.endpoint;
        std::vector<Endpoint> sources;
        for (unsigned ddc = 0; ddc < model_.receivers; ++ddc)
            sources.push_back(radio.withPort(radio.port + firstDdc + ddc));
        receiver_.separate(sources);
    }

    void planTraffic() {
        constexpr double microphonePackets = audioRate / speakerSamples;
        const DdcStreams::Traffic traffic = streams_.traffic();
        const double packets = traffic.packetsPerSecond + microphonePackets;
        receiver_.expect({.packetsPerSecond = packets,
                          .packetBytes = longPacketBytes,
                          .latency = wanted_.latency(),
                          .socketBytes = wanted_.socketBytes(),
                          .longestPeriod = sender_.streaming() ? 3ms : 20ms,
                          .busiestShare = std::max(traffic.ofBusiestReceiver, microphonePackets) / packets});
    }

    void receive(const Datagram& datagram) {
        const Endpoint radio = context_.found.endpoint;
        const unsigned port = datagram.source.port - radio.port;
        const bool ours = datagram.source.address == radio.address && port < firstDdc + model_.receivers;
        if (ours && !running_) {
            if (port != 0) lastHeard_ = Clock::now();
        } else if (ours && (port >= firstDdc ? streams_.accept(port - firstDdc, datagram.bytes)
                                             : side_.accept(FromPort{port}, datagram.bytes))) {
            heardInBatch_ = true;
            streams_.witness(FromPort{port});
            if (port >= firstDdc) rival_.noteSamples(port - firstDdc);
        } else if (!ours || port != 0) {
            ++context_.readings.badPackets;
        }
    }

    void afterDrain() {
        if (!running_) return;
        if (std::exchange(heardInBatch_, false)) {
            answered_ = true;
            lastHeard_ = Clock::now();
            context_.heard();
        }
        const ChannelSet tunedAlike = streams_.plan().tunedAlike;
        if (streams_.catchUp()) receiver_.explainLoss();
        if (streams_.plan().tunedAlike != tunedAlike) sendPlan();
        context_.publish();
        rival_.noteCaughtUp();
        heedRival();
        sender_.sendDue(side_.catchUp(streams_.plan().enabled.none()));
    }

    const Model model_;
    BatchedReceiver receiver_;
    DdcStreams streams_;
    RivalWatch rival_;
    SideStreams side_;
    Sender sender_;

    bool running_ = false;
    bool answered_ = false;
    bool heardInBatch_ = false;
    bool foundTaken_ = false;
    Clock::time_point lastHeard_;
    Clock::time_point noProbeUntil_;
    Clock::time_point stoppedUntil_;
    Clock::time_point rivalSoughtAt_;
    bool transmitWasActive_ = false;
    log::Once firewallWarning_;
};

}  // namespace

std::unique_ptr<Session> openSession(SessionContext& context) {
    const auto identity = decodeIdentity(context.found.reply);
    return std::make_unique<DdcSession>(context, identity, chooseModel(identity, context.options));
}

}  // namespace shortwave::hpsdr2
