// Which images an HPSDR board may be given, and what its owner is told afterwards.

#include <fmt/format.h>

#include <algorithm>

#include "tools/util/maintenance/hpsdr_programmer.hpp"
#include "tools/util/maintenance/restart.hpp"
#include "tools/util/maintenance/terminal.hpp"
#include "tools/util/maintenance/verbs.hpp"
#include "transport/base/file.hpp"
#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

using Reading = hpsdr::ImageHeader::Reading;

std::string describeChips(const HpsdrBoard& board) {
    std::vector<std::string> names(board.chips.size());
    std::transform(board.chips.begin(), board.chips.end(), names.begin(), hpsdr::describeChip);
    return join(names, " or ");
}

// Throws std::invalid_argument for an image that is known not to suit.
hpsdr::ImageHeader requireSuitable(ByteView image, const HpsdrBoard& board) {
    const hpsdr::ImageHeader header = hpsdr::inspectImage(image);
    const bool ownChip = std::find(board.chips.begin(), board.chips.end(), header.chip) != board.chips.end();
    if (header.reading != Reading::None && !board.chips.empty() && !ownChip) {
        throw std::invalid_argument(fmt::format("it is for {}, and this {} has {}", hpsdr::describeChip(header.chip),
                                                board.name, describeChips(board)));
    }
    if (image.size() > board.room) {
        throw std::invalid_argument(fmt::format("it is too large, at {} bytes where this {} has room for {}",
                                                image.size(), board.name, board.room));
    }
    return header;
}

// Why the image has not been shown to suit, if it has not.
std::optional<std::string> whyUnchecked(const hpsdr::ImageHeader& header, const HpsdrBoard& board) {
    if (header.reading == Reading::None) return "its header is of a kind that this program cannot read";
    if (board.chips.empty()) return fmt::format("this program does not know which chip an {} has", board.name);
    if (header.reading == Reading::ChipOnly) return "this program cannot read the length or the part in its header";
    return std::nullopt;
}

Change vetImage(ByteView image, const HpsdrBoard& board, const FlashRequest& request) {
    hpsdr::ImageHeader header;
    try {
        header = requireSuitable(image, board);
    } catch (const std::invalid_argument& fault) {
        stopUnchanged(fmt::format("cannot use {}: {}", request.path, fault.what()));
    }
    const std::string chip = hpsdr::describeChip(header.chip);
    Change change{fmt::format("erase its gateware and write {} ({} bytes, for {})", request.path, image.size(), chip)};

    if (const auto reason = whyUnchecked(header, board)) {
        if (!request.allowUnchecked) {
            stopUnchanged(fmt::format("cannot check {}: {}. If you are sure that it suits, add --unchecked-image",
                                      request.path, *reason));
        }
        change.cautions.push_back("The image has not been checked: " + *reason);
    } else if (board.chips.size() > 1) {
        const bool usual = header.chip == board.chips.front();
        (usual ? change.cautions : change.doubts)
            .push_back(fmt::format("This board has {}, and does not say which. The image is for {}{}",
                                   describeChips(board), usual ? "the usual one" : chip,
                                   usual ? "" : ", so read the marking on the chip"));
    }
    if (board.chips.empty()) change.cautions.push_back(unreadGatewareCaution(board));

    // Boards that share a chip wire it differently.
    const std::string named = boardNamedBy(request.path);
    if (named.empty()) {
        change.cautions.push_back(
            fmt::format("Boards share chips, and the file's name does not say that it is for this {}", board.name));
    } else if (named != board.name) {
        change.doubts.push_back(fmt::format("The file's name says {}, but the radio says {}", named, board.name));
    }
    return change;
}

std::string wayOut(const HpsdrBoard& board) {
    if (board.gateware == HpsdrBoard::Gateware::HermesLite2) {
        return "Switch it off and on: it then runs its factory image (if not, ground both contacts of its key jack "
               "while "
               "switching on), and this command works again";
    }
    return "It needs its boot loader: set the jumper or switch that its manual names, switch it off and on, and write "
           "the image with a programmer that speaks raw Ethernet, such as HPSDRBootloader";
}

// `cause` is a sentence, and `state` says what the radio is doing now.
[[noreturn]] void failWrite(const std::string& cause, const WriteLog& log, const std::string& state,
                            const HpsdrBoard& board) {
    std::string evidence;
    if (!log.unanswered.empty()) {
        evidence = fmt::format(" {} of the blocks went unanswered, the first being block {}.", log.unanswered.size(),
                               log.unanswered.front());
    }
    if (log.firstWrongSum) evidence += fmt::format(" Its checksum has been wrong since block {}.", *log.firstWrongSum);
    throw std::runtime_error(fmt::format("{}.{}\nState:    {}.\nRecovery: {}.", cause, evidence, state, wayOut(board)));
}

std::string halfWritten() {
    return "Its flash holds an incomplete image. It still runs its old gateware, but only until it is switched off. Do "
           "not run this command again as it stands: a write cannot be begun again";
}

void requireAllSent(const WriteLog& log, const HpsdrBoard& board) {
    switch (log.end) {
        case WriteLog::End::AllSent: return;
        case WriteLog::End::SilentAtBlock:
            failWrite(fmt::format("the radio has been silent since block {} of {}", log.sent, log.blocks), log,
                      halfWritten(), board);
        case WriteLog::End::EarlierWriteOpen:
            failWrite("the radio is in the middle of an earlier write, so no block was sent", log, halfWritten(),
                      board);
        case WriteLog::End::SilentAtErase:
            throw std::runtime_error(
                "the radio fell silent at the order to erase, and no block was sent.\nState:    Its flash may be "
                "empty, "
                "so DO NOT switch it off yet.\nRecovery: Check the cable. If 'shortwave-util list' then shows it, run "
                "this command again. If not, it has hung, as it does when an earlier write was left unfinished. " +
                wayOut(board) + ".");
        case WriteLog::End::EraseUnanswered:
            throw std::runtime_error(
                "the radio answers probes but not the order to erase, and no block was sent.\nState:    Its flash may "
                "be "
                "empty, so DO NOT switch it off yet.\nRecovery: Stop other programs that search for radios, and run "
                "this "
                "command again. That cannot work if an earlier write was left unfinished. " +
                wayOut(board) + ".");
    }
}

void reportRestart(const Restart& restart, const WriteLog& log, const HpsdrBoard& board, const Sighting& before) {
    if (restart.outcome == Restart::Outcome::KeptAnswering && log.unanswered.empty()) {
        failWrite(
            "the radio answered every block, but has not been seen to restart", log,
            "The image is probably whole. Do not run this command again as it stands, but switch the radio off and "
            "on. It needs recovery only if 'shortwave-util list' then does not find it",
            board);
    }
    if (restart.outcome == Restart::Outcome::KeptAnswering)
        failWrite("the radio has not restarted, so a block did not reach it", log, halfWritten(), board);
    if (restart.outcome == Restart::Outcome::StayedSilent) {
        failWrite("the radio has not come back after the last block", log,
                  "Unless 'shortwave-util list' finds it, also after switching it off and on, its image does not load",
                  board);
    }
    // Any other board that answers has loaded the image, whose every frame its FPGA checks.
    const bool hasFactoryImage = board.gateware == HpsdrBoard::Gateware::HermesLite2;
    if (hasFactoryImage && log.storedTwice) {
        throw std::runtime_error(
            "the radio stored a block twice.\nState:    It has restarted in its factory image.\nRecovery: Run this "
            "command again.");
    }
    say(fmt::format("Done. The radio has restarted, and answers at {} as {} with gateware {} (it had {}).\n",
                    restart.radio.address.text(), restart.radio.protocol, restart.radio.version, before.version));
    if (hasFactoryImage) say("If that is not the image's version, it has fallen back on its factory image.\n");
}

}  // namespace

void flashHpsdr(const Job& job, const FlashRequest& request) {
    constexpr std::size_t beyondAnyFlash = std::size_t{16} << 20U;
    const HpsdrBoard board = boardOf(job);
    if (board.room == 0) job.refuse("be flashed with this program");
    const Bytes image = readFile(request.path, beyondAnyFlash);
    const Change change = vetImage(image, board, request);
    Programmer programmer(job, board, request.patience);
    job.confirm(change);
    programmer.provePath();

    holdOffSignals();
    const WriteLog log = programmer.write(image);
    requireAllSent(log, board);
    say("Waiting for the radio to restart...\n");
    const Restart restart = watchForRestart(job.radio, request.patience, log.unanswered.size());
    reportRestart(restart, log, board, sightingOf(job.radio));
}

}  // namespace shortwave::util
