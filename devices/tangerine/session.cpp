#include "devices/tangerine/session.hpp"

#include "devices/tangerine/models.hpp"
#include "devices/tangerine/receiver.hpp"
#include "devices/tangerine/sender.hpp"

namespace shortwave::tangerine {
namespace {

class EngineSession final : public Session {
public:
    explicit EngineSession(SessionContext& context)
        : Session(context), control_(context), receiver_(context), sender_(context, control_) {
        if (context.found.product == developmentKitName) {
            throw Refused("this is the TangerineSDR development kit, whose firmware cannot stream samples");
        }
        const Model& model = chooseModel(context.options);
        connect(Occasion::Start);
        setDescription(describe(model, control_.rates(), control_.transmitPort() != 0, context.options));
        // Until the radio's own time stamps come.
        context.clock.set(utcNow());
    }

    void connect(Occasion occasion) override {
        // A search by another thread would end the session in the making.
        if (occasion == Occasion::Start) context_.registry.spare(context_.found, 500ms);
        // Anyone's search may have ended the session since it was last used.
        if (control_.ping(occasion == Occasion::Recovery ? 2 : 1)) return;
        if (occasion == Occasion::Recovery && Clock::now() < yieldUntil_) {
            throw Taken("another host keeps taking " + context_.found.label() +
                        ", or searching its network; leaving it alone for a while");
        }
        const bool firstTry = std::exchange(justLost_, false);
        if (!control_.discover()) throw Unreachable(explainSilence(context_.found));
        // It was there all along, so someone else ended our session.
        if (occasion == Occasion::Recovery && firstTry) ++thefts_;
        control_.provision(receiver_.port());
    }

    void start() override {
        // It may be streaming still, or keyed, from before an outage.
        stop();
        lanes_ = lanesInUse();
        rate_ = wanted_.tuning.receivers.front().hardwareRate;
        configured_.clear();
        attenuators_.clear();
        setGain();
        sender_.update();
        if (!lanes_.empty()) startReceiving();
        running_ = true;
        runningSince_ = Clock::now();
    }

    // A subchannel that is no longer needed rides along, so that the others run on.
    [[nodiscard]] bool needsRestart() const override {
        const auto needed = lanesInUse();
        if (needed.empty()) return false;
        return !std::includes(lanes_.begin(), lanes_.end(), needed.begin(), needed.end()) ||
               wanted_.tuning.receivers.front().hardwareRate != rate_;
    }

    void update() override {
        try {
            if (!lanes_.empty()) configure();
        } catch (const Declined& refusal) {
            // This radio cannot be retuned while it streams.
            if (refusal.code != noConfiguration && refusal.code != badMode) throw;
            context_.requestRestart();
        }
        setGain();
        receiver_.update();
        sender_.update();
        context_.settleAfter(20ms + receiver_.packetTime());
    }

    void stop() override {
        running_ = false;
        receiver_.rest();
        sender_.stop();
        control_.command(order("XC"), "to stop");
    }

    void abandon() override {
        sender_.abandon();
        receiver_.rest();
        control_.tell(order("XC"));
        if (!std::exchange(running_, false)) return;
        // The wire never says that the radio is busy, so losing it again and again is the only sign of a rival.
        constexpr unsigned toleratedThefts = 2;
        justLost_ = true;
        if (Clock::now() - runningSince_ > 60s) thefts_ = 0;
        if (thefts_ >= toleratedThefts)
            yieldUntil_ = Clock::now() + 10s * (1U << std::min(thefts_ - toleratedThefts, 5U));
    }

    void tick() override {
        if (!running_) return;
        sender_.tick();
        checkSubchannels();
        // Without samples, or between slow packets, only an answer shows that the session is still ours.
        const bool seldom = receiver_.packetTime() > 300ms || control_.channel() != 0;
        const bool needsPing = lanes_.empty() || (seldom && !receiver_.overdue());
        if (!needsPing || Clock::now() < nextPing_) return;
        nextPing_ = Clock::now() + 250ms;
        if (control_.ping(1)) context_.heard();
    }

private:
    [[nodiscard]] std::string order(std::string_view word) const {
        return fmt::format("{} {}", word, control_.channel());
    }

    [[nodiscard]] std::vector<std::size_t> lanesInUse() const {
        std::vector<std::size_t> lanes;
        for (std::size_t channel = 0; channel < description_.receivers(); ++channel) {
            if (wanted_.carried()[channel]) lanes.push_back(channel);
        }
        return lanes;
    }

    void configure() {
        std::vector<Subchannel> subchannels;
        for (const std::size_t channel : lanes_) {
            const ReceiverState& receiver = wanted_.tuning.receivers[channel];
            const Band band = description_.bands.front();
            subchannels.push_back({receiver.input == Input::Second ? 1U : 0U,
                                   std::clamp(wanted_.corrected(receiver.frequency), band.lowest, band.highest)});
        }
        const std::string command = configureReceivers(rate_, subchannels, control_.channel());
        if (command == configured_) return;
        control_.command(command, fmt::format("{} channels at {} S/s, the first on {:.0f} Hz", lanes_.size(), rate_,
                                              subchannels.front().hertz));
        configured_ = command;
    }

    // The latch is known only from a development kit, so it is left alone until the user asks.
    void setGain() {
        const auto decibels = [&](Input input) { return static_cast<unsigned>(-wanted_.gain(input, Gain::Att)); };
        const std::string command = setAttenuators(decibels(Input::Main), decibels(Input::Second));
        if (!wanted_.gainWasSet || std::exchange(attenuators_, command) == command) return;
        if (!control_.writeRegister(command) && gainWarning_.first())
            log::warning("the TangerineSDR does not accept the attenuator setting");
    }

    void startReceiving() {
        configure();
        // A second start would set the counter back unseen, so the radio is stopped before each.
        for (int attempt = 1;; ++attempt) {
            receiver_.expect(lanes_, rate_);
            if (control_.commandOnce(order("SC"), "to start") || receiver_.flowing()) break;
            if (attempt == 3) throw Unreachable("it does not answer");
            control_.command(order("XC"), "to stop");
        }
        // It starts on the next second. At the slowest rates the first packet takes minutes, which is not waited for.
        if (receiver_.packetTime() + receiver_.longestWait() > 3s) return;
        context_.loop.await([this] { return receiver_.flowing() || receiver_.wrongCount(); },
                            2s + receiver_.packetTime() + context_.found.roundTrip);
        checkSubchannels();
        if (!receiver_.flowing())
            throw Unreachable(fmt::format(
                "it sends no samples; a firewall may be blocking UDP port {}, or IP fragments", receiver_.port()));
    }

    void checkSubchannels() const {
        if (const auto sent = lanes_.empty() ? std::nullopt : receiver_.wrongCount()) {
            throw Refused(
                fmt::format("asked for {} channels, but the TangerineSDR sends {}; use a stream with that many",
                            lanes_.size(), *sent));
        }
    }

    Control control_;
    Receiver receiver_;
    Sender sender_;
    std::vector<std::size_t> lanes_;
    double rate_ = 0;
    std::string configured_;
    std::string attenuators_;
    bool running_ = false;
    log::Once gainWarning_;
    Clock::time_point nextPing_;

    Clock::time_point runningSince_;
    Clock::time_point yieldUntil_;
    unsigned thefts_ = 0;
    bool justLost_ = false;
};

}  // namespace

std::unique_ptr<Session> openSession(SessionContext& context) {
    return std::make_unique<EngineSession>(context);
}

}  // namespace shortwave::tangerine
