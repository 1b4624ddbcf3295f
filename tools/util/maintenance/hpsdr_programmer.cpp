#include "tools/util/maintenance/hpsdr_programmer.hpp"

#include <fmt/format.h>

#include <numeric>

#include "devices/hpsdr1/wire.hpp"
#include "devices/hpsdr2/wire.hpp"
#include "tools/util/maintenance/census.hpp"
#include "tools/util/maintenance/terminal.hpp"

namespace shortwave::util {
namespace {

constexpr std::size_t flashBlockBytes = 256;
constexpr Duration answerPatience = 1s;
// With the usual patience, the largest flash at its slowest is erased in half of this.
constexpr int patiencesForAnErase = 3;

// A classic radio hears a probe only by broadcast, which leaves by the interface that the socket is bound to.
Endpoint localEndpointFor(const Job& job, const HpsdrBoard& board) {
    if (board.gateware != HpsdrBoard::Gateware::ClassicProtocol1) return {};
    const auto network = networkOf(job.radio.endpoint.address);
    if (!network) job.refuse("be flashed while it is on none of this computer's subnets; use set-ip first");
    return {network->address, 0};
}

Bytes encodeErase(bool protocol2) {
    Bytes packet(protocol2 ? 60 : 64);
    writeBig(packet, 0, 5, protocol2 ? 4 : 0xEFFE030200);
    return packet;
}

Bytes encodeBlock(bool protocol2, std::size_t number, std::size_t blocks, ByteView data) {
    const std::size_t countAt = protocol2 ? 5 : 4;
    Bytes packet(countAt + 4 + flashBlockBytes, 0xFF);
    writeBig(packet, 0, countAt, protocol2 ? number << 8U | 5U : 0xEFFE0301);
    writeBig(packet, countAt, 4, blocks);
    std::copy(data.begin(), data.end(), &packet[countAt + 4]);
    return packet;
}

}  // namespace

Programmer::Programmer(const Job& job, const HpsdrBoard& board, Duration patience)
    : job_(job),
      board_(board),
      mac_(sightingOf(job.radio).mac),
      patience_(patience),
      blockPatience_(answerPatience),
      socket_(loop_, {.local = localEndpointFor(job, board)}, [this](std::span<const Datagram> batch) {
          for (const Datagram& reply : batch) take(reply);
      }) {}

// In both protocols a reply has its kind, and then the MAC address.
void Programmer::take(const Datagram& reply) {
    const std::size_t kindAt = speaksProtocol2() ? 4 : 2;
    if (reply.source != job_.radio.endpoint || reply.bytes.size() < 60) return;
    if (MacAddress::at(reply.bytes, kindAt + 1) != mac_) return;
    const Byte kind = reply.bytes[kindAt];
    if (kind == 2) ++heard_.idle;
    if (kind == 3) ++heard_.erased;
    if (kind != 4) return;
    ++heard_.stored;
    heard_.sum = static_cast<unsigned>(readBig(reply.bytes, 13, 2));
}

bool Programmer::await(const std::function<bool()>& done, Duration timeout) {
    const auto doneMeanwhile = [&] {
        acknowledgeSignals();
        return done();
    };
    for (const auto deadline = Clock::now() + timeout; Clock::now() < deadline;) {
        if (loop_.runUntil(doneMeanwhile, std::min<Duration>(deadline - Clock::now(), 200ms))) return true;
    }
    socket_.drain();
    return doneMeanwhile();
}

// A radio answers whoever probed it last, so any program's search takes its answers away. True once it has replied.
bool Programmer::reclaimAnswers(Duration timeout) {
    const bool classic = board_.gateware == HpsdrBoard::Gateware::ClassicProtocol1;
    const Heard before = heard_;
    const auto deadline = Clock::now() + timeout;
    do {
        socket_.send({classic ? everyHost : job_.radio.endpoint.address, job_.radio.endpoint.port},
                     speaksProtocol2() ? hpsdr2::encodeProbe(0xFF) : hpsdr1::encodeProbe(0xFF));
        if (await([&] { return heard_.idle != before.idle || heard_.erased != before.erased; }, 500ms)) return true;
    } while (Clock::now() < deadline);
    return false;
}

void Programmer::provePath() {
    if (!reclaimAnswers(5s)) stopUnchanged(job_.radio.label() + " does not answer the socket that would write to it");
    if (heard_.erased != 0) stopUnchanged(job_.radio.label() + " has been started meanwhile");
}

// Until the first block, the order may be repeated: the radio ignores it, or erases again.
std::optional<WriteLog::End> Programmer::erase() {
    const auto began = Clock::now();
    auto lastReply = began;
    for (int orders = 1; Clock::now() - began < patiencesForAnErase * patience_; ++orders) {
        const auto ordered = Clock::now();
        const std::size_t before = heard_.erased;
        // Protocol 2 acknowledges the order at once, in the same words as the end of the erase.
        std::size_t receipts = speaksProtocol2() ? 1 : 0;
        const auto erased = [&] { return heard_.erased > before + receipts; };
        socket_.send(job_.radio.endpoint, encodeErase(speaksProtocol2()));
        const bool atOnce = await(erased, answerPatience);
        if (!atOnce) receipts = heard_.erased - before;
        do {
            if (!await(erased, answerPatience) && reclaimAnswers({})) lastReply = Clock::now();
        } while (!erased() && Clock::now() - ordered < patience_ / 3);

        if (erased()) {
            // The answer may have been a receipt, or been to an earlier order, with this one still being obeyed.
            const bool mayStillErase = speaksProtocol2() ? atOnce || receipts == 0 : atOnce && orders > 1;
            if (mayStillErase) blockPatience_ = patiencesForAnErase * patience_;
            // In the middle of a write, Protocol 2 gateware ignores the order but acknowledges it over and over.
            const bool flooded = await([&] { return heard_.erased > before + 16; }, 200ms);
            return flooded ? std::optional(WriteLog::End::EarlierWriteOpen) : std::nullopt;
        }
        if (Clock::now() - lastReply > patience_) return WriteLog::End::SilentAtErase;
        say(fmt::format("Still waiting for the erase, after {:.0f} s.\n", toSeconds(Clock::now() - began)));
    }
    return WriteLog::End::EraseUnanswered;
}

bool Programmer::writeBlock(ByteView data, WriteLog& log) {
    const Bytes packet = encodeBlock(speaksProtocol2(), log.sent, log.blocks, data);
    sum_ = std::accumulate(packet.end() - flashBlockBytes, packet.end(), sum_) & 0xFFFFU;
    if (log.sent + 1 == log.blocks) {
        // Once every answer is in, one too many shows that the network has doubled a block.
        reclaimAnswers({});
        log.storedTwice = await([&] { return heard_.stored > log.sent; }, 50ms);
    }
    socket_.drain();
    const std::size_t before = heard_.stored;
    const auto stored = [&] { return heard_.stored != before; };
    // A packet that this computer could not send has certainly not been stored.
    for (const auto deadline = Clock::now() + patience_; !socket_.send(job_.radio.endpoint, packet);) {
        if (Clock::now() > deadline) return false;
        await([] { return false; }, 200ms);
    }
    ++log.sent;

    if (!await(stored, std::exchange(blockPatience_, answerPatience))) {
        // After the last block, silence is the restart.
        if (log.sent != log.blocks && !reclaimAnswers(answerPatience)) {
            say(fmt::format(
                "The radio has fallen silent. Check the cable, and DO NOT switch it off. Waiting {:.0f} s...\n",
                toSeconds(patience_)));
            if (!reclaimAnswers(patience_)) return false;
        }
        if (!await(stored, 200ms)) {
            log.unanswered.push_back(log.sent);
            say(fmt::format("No answer to block {} of {}; going on, and the restart will show whether it arrived.\n",
                            log.sent, log.blocks));
            return true;
        }
    }
    if (board_.sendsChecksum && heard_.sum != sum_ && !log.firstWrongSum) log.firstWrongSum = log.sent;
    return true;
}

WriteLog Programmer::write(ByteView image) {
    WriteLog log{.blocks = (image.size() + flashBlockBytes - 1) / flashBlockBytes};
    say("Erasing, which may take a minute or two. Leave the radio on and connected until it has restarted.\n");
    if (const auto failure = erase()) return {.end = *failure};
    // Even a wrong checksum stops nothing: a radio that is left half way is no better off.
    while (log.sent < log.blocks) {
        const ByteView rest = image.subspan(log.sent * flashBlockBytes);
        if (!writeBlock(rest.first(std::min(rest.size(), flashBlockBytes)), log)) {
            log.end = WriteLog::End::SilentAtBlock;
            break;
        }
        showProgress(log.sent, log.blocks);
    }
    return log;
}

}  // namespace shortwave::util
