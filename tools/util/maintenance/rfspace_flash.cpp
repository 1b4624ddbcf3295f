// Writes a NetSDR's firmware through its boot loader.

#include <fmt/format.h>

#include <algorithm>

#include "devices/rfspace/identify.hpp"
#include "tools/util/maintenance/rfspace_console.hpp"
#include "tools/util/maintenance/terminal.hpp"
#include "tools/util/maintenance/verbs.hpp"
#include "transport/base/errors.hpp"
#include "transport/base/file.hpp"
#include "transport/base/file_kind.hpp"

namespace shortwave::util {
namespace {

enum class UpdateOrder : Byte { Enter, Start, End, Abort };

// The format is not published, so all that can be told is what it is not.
Bytes readFirmware(const FlashRequest& request, std::size_t mostBytes) {
    Bytes image = readFile(request.path, mostBytes);
    const auto reject = [&](const std::string& kind) {
        stopUnchanged(fmt::format("cannot use {}: it is {}", request.path, kind));
    };
    if (const auto kind = describeMisdownload(image)) reject(*kind);
    if (isPlainText(image)) reject("a text file, and no raw firmware image");
    if (image.size() < 1024) reject("too short to be firmware");
    if (std::all_of(image.begin(), image.begin() + 8, [&](Byte byte) { return byte == image[0]; }))
        reject("blank, or an FPGA image");
    if (!request.allowUnchecked) {
        stopUnchanged(
            fmt::format("cannot check {}: the format of RFspace's firmware is not published, and their own updater is "
                        "the safe way. "
                        "If you are sure that it is a raw image of the whole flash, add --unchecked-image",
                        request.path));
    }
    return image;
}

void giveOrder(Console& console, UpdateOrder order, const char* what) {
    // The first is the bank, and the product's id is the password.
    Bytes parameters{0, static_cast<Byte>(order)};
    for (const char letter : console.model.productId) parameters.push_back(static_cast<Byte>(letter));
    console.store(rfspace::Item::Update, parameters, what);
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
            say(fmt::format("The page at {:#x}: {}.\n", address, failure.what()));
        }
    }
    throw Unreachable(fmt::format("the acknowledgement of the page at {:#x} is wrong or missing", address));
}

void writePages(Console& console, Bytes image, std::size_t pageBytes) {
    const std::size_t pages = (image.size() + pageBytes - 1) / pageBytes;
    image.resize(pages * pageBytes, 0xFF);
    for (std::size_t page = 0; page < pages; ++page) {
        writePage(console, page * pageBytes, ByteView(image).subspan(page * pageBytes, pageBytes));
        showProgress(page + 1, pages);
    }
    if (rfspace::reportsProgrammingError(console.radio())) throw Refused("the radio reports a programming error");
}

// It may restart before it has acknowledged the order, so only its status tells.
void leaveBootLoader(Console& console, Duration patience) {
    std::string lastNews = "it is still in its boot loader";
    try {
        giveOrder(console, UpdateOrder::End, "the order to finish");
    } catch (const std::runtime_error& failure) {
        lastNews = failure.what();
    }
    for (const auto deadline = Clock::now() + patience; Clock::now() < deadline; console.pause(500ms)) {
        acknowledgeSignals();
        try {
            if (!rfspace::isInBootLoader(console.radio())) return;
            lastNews = "it is still in its boot loader";
        } catch (const std::runtime_error& failure) {
            lastNews = failure.what();
            console.hangUp();
        }
    }
    throw Unreachable("every page was written, but the new firmware has not started: " + lastNews);
}

}  // namespace

void abortUpdate(const Job& job) {
    using enum rfspace::Family;
    Console console(job, "abandon an update");
    const rfspace::Family family = console.model.family;
    if (family != NetSdr && family != SdrIp && family != SdrIq) job.refuse("abandon an update");
    if (!rfspace::isInBootLoader(console.radio())) stopUnchanged(job.radio.label() + " is not being updated");
    job.confirm({"abandon the firmware update that it is in"});
    giveOrder(console, UpdateOrder::Abort, "the order to abandon the update");
    console.hangUp();
    if (rfspace::isInBootLoader(console.radio()))
        throw std::runtime_error(
            "it is still in its boot loader. Switch it off and on; if it stays there, it needs its firmware");
    say("Done. The radio runs its firmware.\n");
}

void flashRfspace(const Job& job, const FlashRequest& request) {
    Console console(job, "be flashed");
    const bool isNetSdr = console.model.family == rfspace::Family::NetSdr;
    const auto layout = isNetSdr ? console.radio().request(rfspace::Item::UpdateParameters, {0}) : std::nullopt;
    const std::size_t pageBytes = layout && layout->size() >= 13 ? readLittle(*layout, 5, 4) : 0;
    if (!layout || pageBytes == 0 || pageBytes > 4096) job.refuse("be flashed with this program");
    const Bytes image = readFirmware(request, readLittle(*layout, 1, 4));
    job.confirm({fmt::format("erase its firmware and write {} ({} bytes)", request.path, image.size()),
                 {"The image has not been checked. It goes as it is to bank 0, from address 0, which is a guess: no "
                  "document says where firmware belongs, or that the boot loader is protected"}});

    holdOffSignals();
    try {
        giveOrder(console, UpdateOrder::Enter, "the order to enter its boot loader");
    } catch (const std::runtime_error& failure) {
        throw std::runtime_error(fmt::format("{}. Its firmware is untouched; switch it off and on", failure.what()));
    }
    try {
        giveOrder(console, UpdateOrder::Start, "the order to begin");
        writePages(console, image, pageBytes);
        leaveBootLoader(console, request.patience);
    } catch (const std::runtime_error& failure) {
        throw std::runtime_error(fmt::format(
            "{}.\nState:    It has no working firmware, and should be in its boot loader.\nRecovery: Leave it "
            "on, check the cable, and run this command again, or RFspace's own updater.",
            failure.what()));
    }
    say("Done. The radio has restarted in its new firmware.\n");
}

}  // namespace shortwave::util
