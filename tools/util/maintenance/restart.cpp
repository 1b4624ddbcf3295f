#include "tools/util/maintenance/restart.hpp"

#include <algorithm>
#include <deque>

#include "tools/util/maintenance/terminal.hpp"

namespace shortwave::util {
namespace {

constexpr Duration roundPeriod = 200ms;
// Loading an FPGA and negotiating a link take longer than this many rounds; a lost packet does not.
constexpr std::size_t silentRoundsOfARestart = 3;
constexpr std::size_t mostSilentRoundsAsked = 10;
// It is due 2 s after the last block.
constexpr unsigned answeredRoundsOfNoRestart = 30;
constexpr std::size_t roundsKept = 25;

std::optional<Sighting> findIn(Census& round, const Sighting& radio) {
    for (const Sighting& other : round.sightings()) {
        // New gateware may have another MAC address, or be given another IP address.
        if (other.hasIdentityOf(radio) || other.address == radio.address) return other;
    }
    return std::nullopt;
}

}  // namespace

// Silence is counted in probes that are never answered, and not in time, so that a delay is not taken for a restart.
Restart watchForRestart(const Found& radio, Duration patience, std::size_t recentLosses) {
    const std::size_t tellingGap = std::min(silentRoundsOfARestart + recentLosses, mostSilentRoundsAsked);
    const Sighting before = sightingOf(radio);
    EventLoop loop;
    // The newest first.
    std::deque<Census> rounds;
    unsigned answered = 0;
    std::size_t silent = 0;
    auto deadline = Clock::now() + patience;
    while (answered < answeredRoundsOfNoRestart) {
        // Broadcasts disturb other radios, but this one may return at another address.
        const bool directly = radio.reach == Found::Reach::Directly && silent < silentRoundsOfARestart;
        rounds.emplace_front(loop, radio, directly ? Scope::ItsAddress : Scope::ItsNetworks);
        if (rounds.size() > roundsKept) rounds.pop_back();
        loop.runFor(silent < roundsKept ? roundPeriod : 5 * roundPeriod);
        acknowledgeSignals();

        // Replies keep their order, so once a round has been answered, an older one that has not never will be.
        std::optional<Sighting> latest;
        std::size_t gap = 0;
        for (Census& round : rounds) {
            const auto sighting = findIn(round, before);
            if (!latest) latest = sighting;
            gap = sighting || !latest ? 0 : gap + 1;
            if (gap == tellingGap) return {Restart::Outcome::Seen, *latest};
        }
        if (latest && (latest->address != before.address || latest->protocol != before.protocol ||
                       latest->version != before.version))
            return {Restart::Outcome::Seen, *latest};

        if (findIn(rounds.front(), before)) {
            ++answered;
            silent = 0;
            deadline = Clock::now() + patience;
        } else if (++silent > silentRoundsOfARestart && Clock::now() > deadline) {
            return {Restart::Outcome::StayedSilent, before};
        }
    }
    return {Restart::Outcome::KeptAnswering, before};
}

}  // namespace shortwave::util
