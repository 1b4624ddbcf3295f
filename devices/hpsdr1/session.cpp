#include "devices/hpsdr1/session.hpp"

#include "devices/hpsdr1/ethernet_link.hpp"
#include "devices/hpsdr1/frame_reader.hpp"
#include "devices/hpsdr1/frame_writer.hpp"
#include "devices/hpsdr1/ozy_link.hpp"

namespace shortwave::hpsdr1 {
namespace {

class FrameSession final : public Session {
public:
    FrameSession(SessionContext& context, std::unique_ptr<Link> link)
        : Session(context),
          link_(std::move(link)),
          model_(link_->model()),
          protection_(context, description_),
          reader_(context, model_, protection_),
          writer_(context, *link_) {
        setDescription(describe(model_, context.options));
        description_.info.merge(link_->info());
    }

    [[nodiscard]] double topRate(const Wanted& wanted) const override {
        // These boards' links run at 100 Mbit/s under this protocol, which five receivers at the top rate exceed.
        const bool fillsLink = model_.family == Family::Hermes && wanted.receiversNeeded() > 4;
        return std::min(fillsLink ? 192000 : description_.rates.back(), reader_.highestPace());
    }

    void connect(Occasion occasion) override { link_->connect(occasion); }

    void start() override {
        // Changing an Ozy's receiver count can hang it, so it always carries them all.
        layout_ = {model_.onUsb ? model_.receivers : std::max<std::size_t>(wanted_.receiversNeeded(), 1), wantedRate()};
        link_->stop();
        // An overflow of the radio's queue would throw registers away.
        context_.loop.runFor(writer_.queuedTime());
        writer_.sendAll(layout_);
        // A stopped radio needs this long to realign its frames.
        context_.loop.runFor(std::max<Duration>(writer_.queuedTime(), 20ms) + 5ms + context_.found.roundTrip);
        reader_.restart(layout_);
        reader_.selectMicrophone(channelInUse(AuxChannel::Kind::Microphone));
        writer_.restartPacing();
        running_ = true;
        link_->start(
            layout_, channelInUse(AuxChannel::Kind::Wideband),
            {[this](std::int64_t index, bool rebased, ByteView frame) { reader_.accept(index, rebased, frame); },
             [this] { writer_.sendDue(reader_.finishBatch()); }});
        if (!context_.loop.await([this] { return !reader_.awaitsPace(); }, 3s))
            throw Unreachable("its samples come at no steady rate");
        // What was last heard of these may be long out of date.
        if (wanted_.settings.txInhibit || wanted_.settings.bandVolts)
            context_.loop.await([this] { return reader_.hasStatus(); }, 500ms);
    }

    [[nodiscard]] bool needsRestart() const override {
        return wanted_.receiversNeeded() > layout_.receivers ||
               (wanted_.receiversNeeded() != 0 && reader_.paceAt(wantedRate()) != reader_.paceAt(layout_.rate));
    }

    void update() override {
        link_->update(channelInUse(AuxChannel::Kind::Wideband));
        reader_.selectMicrophone(channelInUse(AuxChannel::Kind::Microphone));
        protection_.review();
        writer_.render();
        context_.settleAfter(writer_.backlog() + 20ms);
    }

    void stop() override {
        // A classic radio stays keyed through a stop, so the unkeying is spread out in case some is lost.
        for (int round = 0; round < (context_.transmitter.hasKeyed() ? 3 : 1); ++round) {
            if (round != 0) context_.loop.runFor(15ms);
            link_->abandon();
            writer_.sendUnkey();
        }
        link_->stop();
        running_ = false;
    }

    void abandon() override {
        link_->abandon();
        running_ = false;
        if (context_.transmitter.mayBeKeyed()) writer_.sendUnkey();
    }

    void tick() override {
        link_->tick();
        if (const auto power = link_->readPower()) protection_.notePower(model_.coupler, *power, context_.clock.now());
    }

    // The first byte is a register, and the rest go to it and those after it.
    void writeI2c(unsigned device, ByteView bytes) override {
        checkI2cDevice(device);
        if (bytes.empty()) return;
        i2cRegister_ = bytes.front();
        for (std::size_t i = 1; i < bytes.size(); ++i) askI2c(0x06, device, i2cRegister_ + i - 1, bytes[i]);
    }

    Bytes readI2c(unsigned device, std::size_t count) override {
        checkI2cDevice(device);
        if (count > 256) throw Refused("at most 256 bytes can be read at once");
        Bytes bytes;
        while (bytes.size() < count) appendLittle(bytes, 4, askI2c(0x07, device, i2cRegister_ + bytes.size(), 0));
        bytes.resize(count);
        return bytes;
    }

private:
    [[nodiscard]] double wantedRate() const {
        return wanted_.receiversNeeded() != 0 ? wanted_.tuning.receivers.front().hardwareRate
                                              : description_.rates.front();
    }

    [[nodiscard]] std::optional<std::size_t> channelInUse(AuxChannel::Kind kind) const {
        const auto channel = description_.auxChannel(kind);
        return wanted_.uses(channel) ? channel : std::nullopt;
    }

    // Even a read sends that chip a byte which it may take as an order to step the bias.
    static void checkI2cDevice(unsigned device) {
        if (device > 0x7F) throw Refused(fmt::format("{:#x} is not a 7-bit address", device));
        if (device == 0x2C)
            throw Refused("device 0x2c holds the PA bias and the stored addresses, so it is never touched");
    }

    std::uint32_t askI2c(unsigned operation, unsigned device, std::size_t target, Byte value) {
        constexpr unsigned secondBus = 0x3D;
        const Command command{
            secondBus, operation << 24U | (0x80U | device) << 16U | static_cast<unsigned>(target & 0xFFU) << 8U | value,
            true};
        for (int attempt = 0; attempt < 4; ++attempt) {
            if (!running_) {
                if (const auto result = link_->sendAside(command)) return *result;
                continue;
            }
            // Any other address in the answer means that the bus was busy.
            reader_.answer.reset();
            writer_.sendOnce(command);
            context_.loop.await([this] { return reader_.answer.has_value(); }, 300ms + context_.found.roundTrip);
            if (reader_.answer && reader_.answer->slot == secondBus) return reader_.answer->value;
        }
        throw Unreachable("the radio did not answer");
    }

    std::unique_ptr<Link> link_;
    const Model& model_;
    hpsdr::Protection protection_;
    FrameReader reader_;
    FrameWriter writer_;
    Layout layout_;
    bool running_ = false;
    Byte i2cRegister_ = 0;
};

}  // namespace

std::unique_ptr<Session> openSession(SessionContext& context) {
    if (context.found.onUsb()) return std::make_unique<FrameSession>(context, std::make_unique<OzyLink>(context));
    return std::make_unique<FrameSession>(context, std::make_unique<EthernetLink>(context));
}

}  // namespace shortwave::hpsdr1
