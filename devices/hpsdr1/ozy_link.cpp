#include "devices/hpsdr1/ozy_link.hpp"

#include "devices/hpsdr1/ozy_files.hpp"
#include "devices/model_table.hpp"

namespace shortwave::hpsdr1 {
namespace {

constexpr Byte framesOut = 0x02;
constexpr Byte framesIn = 0x86;
constexpr Byte widebandIn = 0x84;
constexpr std::size_t widebandBlockBytes = 8192;
// Often enough to protect the amplifier. Each reading takes the bus for a millisecond or two.
constexpr Duration keyedPowerPeriod = 20ms;

Model modelFor(const OzyBoard::Fitted& fitted, const OpenOptions& options) {
    Model model = chooseModel(modelNamed(models(), fitted.janus ? "janus" : "ozy"), options);
    // Without the I2C jumpers nothing answers, and the usual boards are assumed.
    if (fitted.mercuryVersion && !fitted.penelopeVersion) model.transmits = false;
    return model;
}

}  // namespace

OzyLink::OzyLink(SessionContext& context)
    : context_(context),
      sync_([this](ByteView frame, bool afterLoss) { acceptFrame(frame, afterLoss); }),
      assembler_(context),
      timer_(context.loop, [this] { poll(); }) {
    // A missing image should fail the opening, although it is loaded only to stream.
    readOzyImage(context.options);
    board_ = std::make_unique<OzyBoard>(context);
    fitted_ = board_->survey();
    model_ = modelFor(fitted_, context.options);
}

std::map<std::string, std::string> OzyLink::info() const {
    const auto [second, third, fourth] = fitted_.furtherMercuries;
    auto info = hpsdr::atlasVersions(std::array{fitted_.mercuryVersion.value_or(0), second, third, fourth},
                                     fitted_.penelopeVersion.value_or(0));
    info["firmware"] = board_->firmwareVersion();
    return info;
}

void OzyLink::connect(Session::Occasion occasion) {
    // It may have been switched off since it was last used.
    bool answers = false;
    try {
        answers = occasion == Session::Occasion::Start && board_ && board_->answers();
    } catch (const Unreachable&) {
        answers = false;
    }
    if (!answers) {
        out_.reset();
        board_.reset();
        board_ = std::make_unique<OzyBoard>(context_);
        codecSetFor_.reset();
    }
    board_->loadFpga();
    if (!out_) out_ = std::make_unique<UsbWriter>(board_->usb(), framesOut, 16, 16 * frameBytes);
}

void OzyLink::start(const Layout& layout, std::optional<std::size_t> wideband, Listener listener) {
    listener_ = std::move(listener);
    // A second of transfers, each of about 8 ms.
    const auto frames = static_cast<std::size_t>(layout.rate * 0.008) / rowsPerFrame(layout.receivers);
    in_ = std::make_unique<UsbReader>(board_->usb(), framesIn, 128, frames * frameBytes);
    // Whatever the board's buffers held predates the settings.
    bytesToSkip_ = 32 * frameBytes;
    awaitsRestart_ = false;
    sync_.reset();
    flowing_ = false;
    update(wideband);
    timer_.every(beat);
    // A freshly loaded FPGA may take a second.
    context_.loop.await([this] { return flowing_ || in_->failed(); }, 2500ms);
    if (!flowing_)
        throw Unreachable("it sends no frames; check that a Mercury is fitted and that the Atlas bus has power");
}

void OzyLink::update(std::optional<std::size_t> wideband) {
    const Settings& settings = context_.wanted.settings;
    const std::tuple codec(settings.micInput, settings.micBoost, settings.lineGainDb);
    if (std::exchange(codecSetFor_, codec) != codec) board_->setUpCodec(model_.family == Family::Janus, settings);
    if (!wideband) widebandIn_.reset();
    if (!wideband || widebandIn_) return;
    assembler_.restart({*wideband, WireFormat::RealLittle16, model_.clock, 1, widebandBlockBytes});
    widebandIn_ = std::make_unique<UsbReader>(board_->usb(), widebandIn, 2, widebandBlockBytes);
}

void OzyLink::stop() {
    abandon();
    for (const auto deadline = Clock::now() + 500ms;
         out_ && !out_->done() && !out_->failed() && Clock::now() < deadline;) {
        out_->flush();
        board_->usb().collect(1ms);
    }
}

void OzyLink::abandon() {
    timer_.cancel();
    in_.reset();
    widebandIn_.reset();
}

void OzyLink::tick() {
    if (!in_) return;
    if (in_->failed() || out_->failed()) throw Unreachable("it has been unplugged");
    if (const auto overloaded = fitted_.mercuryVersion ? board_->mercuryOverloaded() : std::nullopt)
        context_.readings.noteOverload(*overloaded);
}

std::optional<hpsdr::PowerReading> OzyLink::readPower() {
    powerReadAt_ = Clock::now();
    return in_ && fitted_.penelopeVersion ? board_->readPower() : std::nullopt;
}

GuardOrders OzyLink::ordersFor(std::span<const PacketFrames> packets) const {
    GuardOrders orders;
    if (!board_) return orders;
    const UsbListing& listing = board_->usb().listing();
    orders.usbVendor = listing.id.vendor;
    orders.usbProduct = listing.id.product;
    listing.path.copy(orders.usbPath.data(), orders.usbPath.size() - 1);
    for (const PacketFrames& frames : packets) addPacket(orders, GuardOrders::Packet::Role::Unkeys, framesOut, frames);
    return orders;
}

void OzyLink::send(ByteView frames) {
    if (!out_) return;
    out_->write(frames);
    if (!in_) out_->flush();
}

void OzyLink::poll() {
    board_->usb().collect();
    const bool keptUp = in_->drain([this](ByteView bytes) {
        if (awaitsRestart_) return;
        const std::size_t skipped = std::min(bytesToSkip_, bytes.size());
        bytesToSkip_ -= skipped;
        sync_.push(bytes.subspan(skipped));
    });
    if (!keptUp) {
        // Whole frames may be missing from anywhere in what is still to come.
        awaitsRestart_ = true;
        context_.requestRestart();
    }
    if (widebandIn_) widebandIn_->drain([this](ByteView block) { assembler_.add(0, block); });
    listener_.onBeat();
    if (context_.transmitter.mayBeKeyed() && Clock::now() >= powerReadAt_ + keyedPowerPeriod) context_.requestTick();
    out_->flush();
}

void OzyLink::acceptFrame(ByteView frame, bool afterLoss) {
    if (afterLoss && flowing_) ++context_.readings.badPackets;
    flowing_ = true;
    listener_.onFrame(nextFrame_++, afterLoss, frame);
}

}  // namespace shortwave::hpsdr1
