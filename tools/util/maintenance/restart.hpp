#pragma once

#include "tools/util/maintenance/census.hpp"

namespace shortwave::util {

// An HPSDR radio confirms no write, but restarts after one.
struct Restart {
    enum class Outcome { Seen, KeptAnswering, StayedSilent };

    Outcome outcome;
    // As it last answered.
    Sighting radio;
};

// Each packet that the link has just lost makes a short silence count for less.
Restart watchForRestart(const Found& radio, Duration patience, std::size_t recentLosses = 0);

}  // namespace shortwave::util
