#pragma once

#include <optional>

#include "transport/base/bytes.hpp"
#include "transport/base/time.hpp"

namespace shortwave::sim {

// A radio's flash memory, and what goes wrong while it is written. It outlasts a power cycle.
struct Flash {
    enum class Holds { WhatItCameWith, WhatWasSent, Garbage };

    // Each strikes once. A number names the block by how many have been stored before it.
    struct Mishaps {
        std::optional<std::size_t> blockLost;
        std::optional<std::size_t> blockDoubled;
        std::optional<std::size_t> blockSpoilt;
        std::optional<std::size_t> answerLost;
        // Another program searches for radios just before the block comes.
        std::optional<std::size_t> strangerSearches;
        // The block arrives, and then nothing more.
        std::optional<std::size_t> cablePulled;
        // Protocol 2 acknowledges the order to erase, and then its end.
        bool eraseReceiptLost = false;
        bool eraseAnswerLost = false;
        bool addressLost = false;
    };

    Bytes content;
    Holds holds = Holds::WhatItCameWith;
    Mishaps mishaps;
    // RFspace: the page whose acknowledgement is always wrong.
    std::optional<std::size_t> garbleAnswer;
    // Some Orion MkII boards.
    bool feedsCycloneV = false;

    // A real erase takes 15 s or more.
    Duration eraseTakes = 300ms;
    Duration restartsAfter = 2s;
    // A restart lasts for this long, and until it has missed this many packets.
    Duration restartTakes = 3s;
    unsigned restartMisses = 0;
    bool restarting = false;

    void erase();
    void store(std::size_t block, ByteView bytes);
    // Whether this mishap is due, which uses it up.
    static bool strikes(std::optional<std::size_t>& mishap, std::size_t block);
};

}  // namespace shortwave::sim
