#include <fmt/core.h>

#include "devices/rfspace/identify.hpp"
#include "devices/rfspace/network_link.hpp"
#include "devices/rfspace/usb_link.hpp"
#include "tools/util/maintenance.hpp"
#include "transport/base/file.hpp"
#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

using rfspace::Family;
using rfspace::Item;

// An open radio, without a session.
class Console : Pinned {
public:
    Console(const Job& job, const std::string& task) : context_(job.radio, job.options), reader_(context_) {
        if (job.radio.protocol != "rfspace") job.refuse(task);
        if (job.radio.onUsb()) link_ = std::make_unique<rfspace::UsbLink>(context_, reader_);
        if (!job.radio.onUsb()) link_ = std::make_unique<rfspace::NetworkLink>(context_, reader_);
        model = rfspace::identify(radio(), job.options).model;
    }

    // A radio may drop the connection when it enters its boot loader, or while the owner thinks.
    rfspace::Conversation& radio() {
        for (int attempt = 0; !link_->isOpen(); ++attempt) {
            try {
                link_->open(Session::Occasion::Start);
            } catch (const Unreachable&) {
                if (attempt == 10) throw;
                context_.loop.runFor(500ms);
            }
        }
        return link_->conversation();
    }

    // The reply must begin with a copy.
    void store(Item item, const Bytes& parameters, const std::string& what) {
        rfspace::Conversation::Reply reply;
        try {
            reply = radio().set(item, parameters);
        } catch (const Unreachable&) {
            // Only using a connection shows that it has been dropped.
            link_->close();
            reply = radio().set(item, parameters);
        }
        if (!reply) throw Refused("the radio refuses " + what);
        if (reply->size() < parameters.size() || !std::equal(parameters.begin(), parameters.end(), reply->begin()))
            throw Refused("the acknowledgement of " + what + " is wrong");
    }

    rfspace::Model model{};

private:
    SessionContext context_;
    rfspace::SampleReader reader_;
    std::unique_ptr<rfspace::Link> link_;
};

// The format is not published, so all that can be told is what it is not.
Bytes readFirmware(const std::string& path, std::size_t mostBytes) {
    Bytes image = readFile(path, mostBytes);
    const bool text = std::all_of(image.begin(), image.end(), [](Byte byte) { return byte >= '\t' && byte < 0x7F; });
    const bool packaged = startsWith(image, {'P', 'K'}) || startsWith(image, {0x7F, 'E', 'L', 'F'}) ||
                          startsWith(image, {0x1F, 0x8B}) || startsWith(image, {'M', 'Z'});
    const bool blankOrFpga = image.size() < 1024 ||
                             std::all_of(image.begin(), image.begin() + 8, [&](Byte byte) { return byte == image[0]; });
    if (text || packaged || blankOrFpga)
        throw std::runtime_error(path +
                                 " is not a raw firmware image; if it is an archive, unpack it. Nothing was changed");
    return image;
}

// A page carries its address, so it can be sent again.
void writePage(Console& console, std::size_t address, ByteView page) {
    Bytes body(4 + page.size());
    writeLittle(body, 0, 4, address);
    std::copy(page.begin(), page.end(), body.begin() + 4);
    for (int attempt = 0; attempt < 3; ++attempt) {
        try {
            if (console.radio().exchange(rfspace::Type::Samples, body) == Bytes{0}) return;
        } catch (const Unreachable& failure) {
            fmt::print("The page at {:#x}: {}.\n", address, failure.what());
        }
    }
    throw Unreachable(fmt::format("the acknowledgement of the page at {:#x} is wrong or missing", address));
}

}  // namespace

void setRfspaceAddress(const Job& job, const NetworkSettings& settings) {
    Bytes packet = job.radio.reply;
    const Family family = rfspace::modelFor(job.radio.product, "").family;
    if (packet.size() < 88 || (family != Family::NetSdr && family != Family::SdrIp && family != Family::Cloud)) {
        job.refuse("be given an address this way; only a NetSDR, SDR-IP or Cloud radio on this network can");
    }
    const bool dhcp = settings.address == Address{};
    packet[4] = 2;
    packet[71] = static_cast<Byte>(family == Family::Cloud ? (packet[71] & ~1U) | bitIf(dhcp, 0) : bitIf(!dhcp, 0));
    const auto oldMask = static_cast<std::uint32_t>(readLittle(packet, 72, 4));
    const Address netmask = settings.netmask.value_or(Address{oldMask != 0 ? oldMask : 0xFFFFFF00});
    const Address gateway = settings.gateway.value_or(Address{static_cast<std::uint32_t>(readLittle(packet, 76, 4))});
    if (!dhcp) writeLittle(packet, 37, 4, settings.address.value);
    writeLittle(packet, 72, 4, netmask.value);
    writeLittle(packet, 76, 4, gateway.value);
    job.confirm(describeChange(settings) +
                (dhcp ? "" : fmt::format(", netmask {}, gateway {}", netmask.text(), gateway.text())));

    EventLoop loop;
    bool adopted = false;
    const UdpSocket replies(
        loop, {.local = {{}, rfspace::discoveryReplyPort}, .shareAddress = true}, [&](std::span<const Datagram> batch) {
            for (const Datagram& reply : batch) {
                const auto radio = rfspace::decodeAnnouncement(reply.bytes);
                adopted =
                    adopted || (radio && radio->serial == job.radio.serial && reply.bytes.size() == packet.size() &&
                                reply.bytes[71] == packet[71] && (dhcp || radio->endpoint.address == settings.address));
            }
        });
    for (int attempt = 0; attempt < 3 && !adopted; ++attempt) {
        broadcastToward(job.radio, rfspace::discoveryPort, packet);
        loop.runUntil([&] { return adopted; }, 1s);
    }
    if (!adopted)
        throw std::runtime_error(
            "the radio did not acknowledge the new settings; run 'shortwave-util list' to see where it is, and try "
            "again");
}

void calibrate(const Job& job, const Calibration& calibration) {
    Console console(job, "store a calibration; use the setting ppm");
    const Family family = console.model.family;
    const bool hasOffset = family == Family::NetSdr || family == Family::SdrIp;
    if (!hasOffset && family != Family::Sdr14) job.refuse("store a calibration; use the setting ppm");
    if (calibration.dcOffset && !hasOffset) job.refuse("store a DC offset");
    const auto stored = console.radio().request(Item::AdClock, {0});
    const std::string before =
        stored && stored->size() >= 5 ? fmt::format("{} Hz", readLittle(*stored, 1, 4)) : "unknown";
    if (!calibration.clockHertz && !calibration.dcOffset)
        return fmt::print("The stored A/D clock is {}. Give --clock or --dc-offset to change it.\n", before);
    if (calibration.clockHertz && !(std::abs(*calibration.clockHertz / console.model.clock - 1) <= 1e-3)) {
        throw std::invalid_argument(
            fmt::format("a clock of {} Hz is more than 1000 ppm from this radio's {:.0f} Hz; nothing was changed",
                        *calibration.clockHertz, console.model.clock));
    }

    std::vector<std::string> changes;
    if (calibration.clockHertz)
        changes.push_back(fmt::format("the A/D clock as {:.0f} Hz (it is {})", *calibration.clockHertz, before));
    if (calibration.dcOffset) changes.push_back(fmt::format("the DC offset as {}", *calibration.dcOffset));
    job.confirm("store " + join(changes, " and ") + ", for every program");
    try {
        if (calibration.clockHertz)
            console.store(Item::AdClock, rfspace::channelValue(0, 4, std::llround(*calibration.clockHertz)),
                          "the clock");
        Bytes offset = rfspace::channelValue(0, 2, calibration.dcOffset.value_or(0));
        if (family == Family::SdrIp) offset.erase(offset.begin());
        if (calibration.dcOffset) console.store(Item::DcOffset, offset, "the DC offset");
    } catch (const std::runtime_error& failure) {
        throw std::runtime_error(
            fmt::format("{}. Run the command again; to go back, the clock was {}", failure.what(), before));
    }
    fmt::print("Done.\n");
}

void selectFpgaSlot(const Job& job, unsigned slot) {
    Console console(job, "choose among FPGA images");
    const auto before = console.model.family == Family::NetSdr ? console.radio().request(Item::FpgaSlot) : std::nullopt;
    if (!before || before->empty()) job.refuse("choose among FPGA images");
    job.confirm(fmt::format("load the FPGA image in slot {}; to go back, choose slot {}", slot, before->front()));
    console.store(Item::FpgaSlot, {static_cast<Byte>(slot)}, "that slot");
    fmt::print("Done.\n");
}

void flashRfspace(const Job& job, const std::string& path) {
    Console console(job, "be flashed");
    const auto layout =
        console.model.family == Family::NetSdr ? console.radio().request(Item::UpdateParameters, {0}) : std::nullopt;
    const std::size_t pageBytes = layout && layout->size() >= 13 ? readLittle(*layout, 5, 4) : 0;
    if (!layout || pageBytes == 0 || pageBytes > 4096) job.refuse("be flashed with this program");
    Bytes image = readFirmware(path, readLittle(*layout, 1, 4));
    job.confirm(fmt::format("erase its firmware and write {} ({} bytes)", path, image.size()));

    const auto order = [&](Byte command, const char* what) {
        Bytes parameters{0, command};
        for (const char letter : console.model.productId) parameters.push_back(static_cast<Byte>(letter));
        console.store(Item::Update, parameters, what);
    };
    const std::size_t pages = (image.size() + pageBytes - 1) / pageBytes;
    image.resize(pages * pageBytes, 0xFF);
    try {
        order(0, "the order to enter its boot loader");
        order(1, "the order to begin");
        for (std::size_t page = 0; page < pages; ++page) {
            writePage(console, page * pageBytes, ByteView(image).subspan(page * pageBytes, pageBytes));
            showProgress(page + 1, pages);
        }
        order(2, "the order to finish");
    } catch (const std::runtime_error& failure) {
        throw std::runtime_error(
            fmt::format("{}. The radio stays in its boot loader, which is never overwritten: run this command again",
                        failure.what()));
    }
}

}  // namespace shortwave::util
