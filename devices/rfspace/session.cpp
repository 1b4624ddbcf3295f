#include "devices/rfspace/session.hpp"

#include "devices/rfspace/ad6620.hpp"
#include "devices/rfspace/afedri.hpp"
#include "devices/rfspace/identify.hpp"
#include "devices/rfspace/items.hpp"
#include "devices/rfspace/network_link.hpp"
#include "devices/rfspace/serial_port.hpp"
#include "devices/rfspace/usb_link.hpp"

namespace shortwave::rfspace {
namespace {

std::unique_ptr<Link> linkFor(SessionContext& context, SampleReader& reader) {
    if (context.found.onUsb()) return std::make_unique<UsbLink>(context, reader);
    return std::make_unique<NetworkLink>(context, reader);
}

class AscpSession final : public Session {
public:
    explicit AscpSession(SessionContext& context)
        : Session(context), reader_(context), link_(linkFor(context, reader_)) {
        connect(Occasion::Start);
        unit_ = identify(radio(), context.options);
        if (unit_.model.family == Family::Afedri) afedri_.emplace();
        setDescription(describe(unit_, context.options));
    }

    [[nodiscard]] double topRate(const Wanted& wanted) const override { return topRateFor(unit_, wanted); }
    [[nodiscard]] bool staysConnected() const override { return true; }
    [[nodiscard]] Duration longestSilence() const override { return samplesFlow() ? 1s : 2s; }

    void connect(Occasion occasion) override {
        if (link_->isOpen()) return;
        link_->open(occasion);
        registers_.clear();
        radio().onOtherMessages([this](const Message& message) { hear(message); });
        if (isInBootLoader(radio()))
            throw Refused(
                context_.found.label() + (reportsProgrammingError(radio()) ? " reports a programming error, and" : "") +
                " is in its boot loader; switch it off and on, or load its firmware with 'shortwave-util flash'");
        serial_.reopen(radio());
        // The streams ended while it was away.
        if (changedRadio_ && !wanted_.needsRadio()) stop();
    }

    void start() override {
        plan_ = planFor(unit_, wanted_, wanted_.carried());
        try {
            do {
                if (tryToStart()) return;
                halt();
            } while (link_->tryAnotherWay());
        } catch (const Refused&) {
            restore();
            throw;
        }
        restore();
        throw Unreachable(context_.found.onUsb()
                              ? "it sends no samples"
                              : fmt::format("it sends no samples; a firewall may be blocking UDP port {}",
                                            context_.found.endpoint.port));
    }

    // A channel that is no longer needed rides along, so that the other one runs on.
    [[nodiscard]] bool needsRestart() const override {
        const bool sameKind = isReal(plan_.format) == (wanted_.receiversNeeded() == 0);
        return !sameKind || planFor(unit_, wanted_, wanted_.carried() | plan_.channels()) != plan_;
    }

    void update() override {
        link_->update();
        sendLiveItems();
        // Samples from before the change may be waiting in a block that is not full yet.
        context_.settleAfter(20ms + (unit_.model.hasAd6620() ? durationOf(blockBytes / 4, rate_) : 0ms));
        // A new stream gets a capture of its own.
        if (isOnce(plan_.capture) && wanted_.routes != routesAtStart_) context_.requestRestart();
    }

    void stop() override {
        halt();
        if (wanted_.needsRadio()) return;
        restore();
        radio().setStreaming(serial_.isOpen());
    }

    void abandon() override {
        running_ = stopped_ = false;
        link_->close();
    }

    void tick() override {
        if (!context_.readings.connected() && !link_->isOpen()) return;
        link_->keepAlive();
        if (!running_ || samplesFlow()) return;
        // A radio that its watchdog has stopped still answers.
        if (std::exchange(piecesSeen_, reader_.pieces()) != reader_.pieces()) lastProgress_ = Clock::now();
        const bool stuck = plan_.capture == Capture::Blocks && !plan_.destination &&
                           Clock::now() - lastProgress_ > 2 * captureTime() + 1s;
        if (radio().takeSignOfLife() && !stuck) context_.heard();
        if (reader_.captures() == std::exchange(capturesSeen_, reader_.captures())) return;
        if (plan_.capture == Capture::Once && !unit_.model.hasAd6620())
            radio().set(Item::Run, stopParameters(unit_.model));
        if (plan_.capture == Capture::Blocks && unit_.model.family == Family::SdrIq)
            radio().set(Item::Run, startParameters(unit_.model, plan_));
    }

    void leave() override {
        if (!link_->isOpen()) return;
        restore();
        serial_.close(radio());
        link_->close();
    }

    void writeUart(const std::string& line, ByteView bytes) override { serial_.write(radio(), line, bytes); }
    Bytes readUart(const std::string& line) override { return serial_.read(radio(), line); }

private:
    Conversation& radio() { return link_->conversation(); }
    // To us, and without a break.
    [[nodiscard]] bool samplesFlow() const { return plan_.capture == Capture::Continuous && !plan_.destination; }

    void hear(const Message& message) {
        if (message.type == Type::Samples) link_->acceptBlock(message.body);
        if (message.type == Type::Serial) serial_.receive(message.body);
        if (message.type > unsolicitedType || message.item() != Item::Status) return;
        const ByteView codes = message.parameters();
        context_.readings.noteOverload(std::find(codes.begin(), codes.end(), statusOverload) != codes.end());
    }

    void halt() {
        running_ = false;
        link_->stop(stopParameters(unit_.model));
        stopped_ = true;
    }

    void restore() {
        if (!std::exchange(changedRadio_, false)) return;
        for (const ItemValue& value : restingItems(unit_)) radio().set(value.item, value.parameters);
        if (afedri_) afedri_->restore(radio());
        link_->restore();
    }

    bool tryToStart() {
        if (!stopped_) halt();
        changedRadio_ = true;
        for (const ItemValue& value : planItems(unit_, plan_)) {
            const bool needed = value.parameters != Bytes(value.parameters.size());
            if (!radio().set(value.item, value.parameters) && needed)
                throw Refused("the radio does not support this choice of channels, packet size or trigger");
        }
        const Plan onWire = afedri_ ? afedri_->prepare(radio(), plan_) : plan_;
        setRate();
        sent_.clear();
        sendLiveItems();
        // A NetSDR that is started sooner after a change of rate sometimes sends the wrong format.
        context_.loop.runFor(unit_.model.hasAd6620() ? 0ms : 50ms);

        link_->expect(onWire, rate_);
        capturesSeen_ = 0;
        routesAtStart_ = wanted_.routes;
        stopped_ = false;
        const auto reply = radio().set(Item::Run, startParameters(unit_.model, plan_));
        if (!reply || reply->size() < 2 || (*reply)[1] != 0x02)
            throw Refused("the radio refuses to start; it may lack this kind of capture");
        running_ = true;
        lastProgress_ = Clock::now();
        // Nothing feeds the watchdog during this wait, so a slow capture is not waited for.
        return isTriggered(plan_.capture) || plan_.destination || captureTime() > 700ms ||
               context_.loop.await([this] { return reader_.pieces() != 0; }, 1s + captureTime());
    }

    [[nodiscard]] Duration captureTime() const {
        return durationOf(static_cast<std::int64_t>(plan_.captureBlocks * blockBytes / 4), rate_);
    }

    void setRate() {
        const Model& model = unit_.model;
        rate_ = isReal(plan_.format) ? model.clock : model.clock / plan_.divisor;
        // An SDR-IQ knows its rates by their rounded figures, and the others round down.
        const double exact = model.clock / plan_.divisor;
        const auto figure = static_cast<std::uint64_t>(model.family == Family::SdrIq ? std::round(exact) : exact);
        const auto reply = model.family == Family::Sdr14
                               ? std::nullopt
                               : radio().set(Item::SampleRate, channelValue(firstChannel, 4, figure));
        loadsAd6620_ = !reply && model.hasAd6620();
        if (loadsAd6620_) return loadAd6620();
        if (!reply) throw Refused(fmt::format("the radio refuses the rate {}", figure));

        const double adopted = reply->size() >= 5 ? static_cast<double>(readLittle(*reply, 1, 4)) : 0;
        if (isReal(plan_.format) || adopted < 1000 || std::abs(adopted - exact) <= 1) return;
        const double nearest = model.clock / std::max(std::round(model.clock / adopted), 1.0);
        rate_ = std::abs(nearest - adopted) <= 1 ? nearest : adopted;
        context_.adoptedRate = rate_;
    }

    void loadAd6620() {
        const auto gain = static_cast<unsigned>(wanted_.gain(Input::Main, Gain::If));
        for (const RegisterWrite& write : ad6620Registers(designAd6620(plan_.divisor), gain)) {
            // Each write waits for its ACK, so those that would change nothing are left out. The firmware has the scale
            // too.
            constexpr unsigned outputScale = 0x309;
            const auto [known, isNew] = registers_.try_emplace(write.address, write.value);
            if (!isNew && std::exchange(known->second, write.value) == write.value && write.address != outputScale)
                continue;
            Bytes body;
            appendLittle(body, 2, write.address);
            appendLittle(body, 5, write.value);
            if (!radio().exchange(Type::Ad6620, body))
                throw Refused("the radio refuses to have its down-converter loaded");
        }
    }

    void sendLiveItems() {
        if (afedri_) afedri_->follow(radio(), unit_, plan_, wanted_);
        const std::vector<ItemValue> before = std::exchange(sent_, liveItems(unit_, plan_, wanted_));
        for (const ItemValue& value : sent_) {
            if (std::find(before.begin(), before.end(), value) != before.end() ||
                radio().set(value.item, value.parameters))
                continue;
            if (value.item == Item::IfGain && loadsAd6620_) {
                // The gain is then in a register, which is loaded only while stopped.
                if (running_) context_.requestRestart();
            } else if (unsupported_.insert(value.item).second) {
                const bool matters = value.item == Item::Frequency || value.item == Item::RfGain;
                log::write(matters ? log::Level::Warning : log::Level::Debug,
                           fmt::format("the radio refuses control item {:04X}", static_cast<unsigned>(value.item)));
            }
        }
    }

    SampleReader reader_;
    std::unique_ptr<Link> link_;
    Unit unit_{};
    SerialPort serial_;
    std::optional<AfedriControl> afedri_;

    Plan plan_;
    double rate_ = 1;
    bool running_ = false;
    // We stopped it ourselves, on this connection.
    bool stopped_ = false;
    bool changedRadio_ = false;
    bool loadsAd6620_ = false;
    std::size_t capturesSeen_ = 0;
    std::size_t piecesSeen_ = 0;
    Clock::time_point lastProgress_;
    std::vector<Route> routesAtStart_;
    std::vector<ItemValue> sent_;
    std::map<unsigned, std::uint32_t> registers_;
    std::set<Item> unsupported_;
};

}  // namespace

std::unique_ptr<Session> openSession(SessionContext& context) {
    return std::make_unique<AscpSession>(context);
}

}  // namespace shortwave::rfspace
