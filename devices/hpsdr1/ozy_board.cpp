#include "devices/hpsdr1/ozy_board.hpp"

#include <algorithm>

#include "devices/hpsdr/front_end.hpp"
#include "devices/hpsdr1/ozy_files.hpp"
#include "devices/search/usb_radio.hpp"
#include "transport/base/text.hpp"

namespace shortwave::hpsdr1 {
namespace {

constexpr Byte writeRam = 0xA0;
constexpr Byte loadImage = 0x02;
constexpr Byte i2cWrite = 0x08;
constexpr Byte i2cRead = 0x81;
constexpr UsbRequest askVersion{0x0D, 7};
constexpr unsigned processorReset = 0xE600;
constexpr std::size_t pieceBytes = 64;

constexpr unsigned firstMercury = 0x10;
constexpr unsigned penelope = 0x15;
constexpr unsigned exciterMeter = 0x16;
constexpr unsigned forwardMeter = 0x17;
constexpr unsigned reverseMeter = 0x18;
constexpr unsigned janusCodec = 0x1A;
constexpr unsigned penelopeCodec = 0x1B;

ByteView pieceAt(ByteView bytes, std::size_t offset) {
    return bytes.subspan(offset, std::min(pieceBytes, bytes.size() - offset));
}

}  // namespace

std::vector<UsbListing> OzyBoard::list() {
    auto listings = listUsb({{0xFFFE, 0x0007}});
    // Its strings change when its program is loaded, so only the port identifies it.
    for (UsbListing& listing : listings) listing.serial.clear();
    return listings;
}

OzyBoard::OzyBoard(SessionContext& context) : context_(context) {
    if (!reopen()) loadProgram();
    if (usb_->packetSize(0x86) == 0) throw Refused("the Ozy needs a high-speed USB port");
}

bool OzyBoard::reopen() {
    usb_.reset();
    usb_ = std::make_unique<UsbDevice>(relocate(context_.found, list()));
    return answers();
}

bool OzyBoard::answers() {
    const auto version = usb_->read(askVersion, 8);
    if (version) version_ = cleanText(asText(*version));
    return version.has_value();
}

void OzyBoard::loadProgram() {
    const auto records = readOzyProgram(context_.options);
    bool written = usb_->write({writeRam, processorReset}, Bytes{1});
    for (const HexRecord& record : records) {
        for (unsigned offset = 0; written && offset < record.data.size(); offset += pieceBytes) {
            written = usb_->write({writeRam, record.address + offset}, pieceAt(record.data, offset));
        }
    }
    if (!written) throw Refused("the Ozy refused its program; switch it off and on, and try again");

    // It now leaves the bus and returns, perhaps before it has answered.
    const auto deadline = Clock::now() + 5s;
    for (bool released = false; Clock::now() < deadline; context_.loop.runFor(100ms)) {
        try {
            if (!std::exchange(released, true)) {
                usb_->write({writeRam, processorReset}, Bytes{0});
            } else if (reopen()) {
                return;
            }
        } catch (const std::runtime_error& absence) {
            // Access is denied too, until udev has seen it again.
            log::debug("waiting for the Ozy: {}", absence.what());
        }
    }
    throw Unreachable("the Ozy did not come back after its program was loaded; check that the file is ozyfw-sdr1k.hex");
}

void OzyBoard::loadFpga() {
    if (fpgaLoaded_) return;
    const Bytes image = readOzyImage(context_.options);
    bool written = usb_->write({loadImage, 0, 0});
    for (std::size_t offset = 0; written && offset < image.size(); offset += pieceBytes)
        written = usb_->write({loadImage, 0, 1}, pieceAt(image, offset));
    if (!written || !usb_->write({loadImage, 0, 2}))
        throw Refused("the Ozy refused its FPGA image; check that the file is Ozy_Janus.rbf");
    fpgaLoaded_ = true;
}

std::optional<unsigned> OzyBoard::readWord(unsigned device) {
    const auto bytes = usb_->read({i2cRead, device}, 2);
    return bytes ? std::optional(static_cast<unsigned>(readBig(*bytes, 0, 2))) : std::nullopt;
}

OzyBoard::Fitted OzyBoard::survey() {
    const auto versionOf = [this](unsigned device) {
        const auto word = readWord(device);
        return word ? std::optional(*word & 0xFFU) : std::nullopt;
    };
    Fitted fitted{versionOf(firstMercury), versionOf(penelope)};
    for (unsigned board = 1; fitted.mercuryVersion && board < 4; ++board)
        fitted.furtherMercuries.at(board - 1) = versionOf(firstMercury + board).value_or(0);
    // The codec cannot be read, so only a write shows whether it is there.
    fitted.janus = !fitted.mercuryVersion && usb_->write({i2cWrite, janusCodec}, Bytes{0x12, 0x01});
    return fitted;
}

void OzyBoard::setUpCodec(bool janus, const Settings& settings) {
    const Byte microphone = settings.micBoost ? 0x15 : 0x14;
    const Byte source = settings.micInput == MicInput::Line ? 0x10 : microphone;
    const std::array<std::array<Byte, 2>, 8> writes{{{0x1E, 0},
                                                     {0x12, 1},
                                                     {0x08, source},
                                                     {0x0C, 0},
                                                     {0x0E, 2},
                                                     {0x10, 0},
                                                     {0x0A, 0},
                                                     {0x00, static_cast<Byte>(hpsdr::lineGain(settings))}}};
    for (const auto& write : writes) usb_->write({i2cWrite, janus ? janusCodec : penelopeCodec}, write);
}

std::optional<bool> OzyBoard::mercuryOverloaded() {
    const auto word = readWord(firstMercury);
    return word ? std::optional(*word >> 8U == 0) : std::nullopt;
}

std::optional<hpsdr::PowerReading> OzyBoard::readPower() {
    const auto forward = readWord(forwardMeter);
    const auto reverse = readWord(reverseMeter);
    if (!forward || !reverse) return std::nullopt;
    return hpsdr::PowerReading{*forward & 0xFFFU, *reverse & 0xFFFU, readWord(exciterMeter).value_or(0) & 0xFFFU};
}

}  // namespace shortwave::hpsdr1
