#pragma once

#include <optional>
#include <string>
#include <vector>

#include "devices/search/found.hpp"
#include "devices/settings.hpp"

namespace shortwave::util {

// What the owner is asked to agree to.
struct Change {
    std::string what;
    std::vector<std::string> cautions{};
    // Signs of a mistake, which --yes does not answer.
    std::vector<std::string> doubts{};
};

// One radio, and the owner's say over it.
struct Job {
    Found radio;
    OpenOptions options;
    // If so, a radio on another network cannot have been meant.
    bool namedByAddress = false;
    bool agreedAlready = false;

    // The only radio that the arguments match. Refuses one that is running.
    static Job choose(const std::optional<std::string>& arguments, bool agreedAlready);
    // Names the radio and the change, and throws unless the owner agrees and the radio has no twin.
    void confirm(const Change& change) const;
    // Throws unless it answers a search now, and is idle.
    void requireIdle() const;
    [[noreturn]] void refuse(const std::string& what) const;
    [[noreturn]] void refuseModel() const;
};

// Throws, adding that nothing was changed.
[[noreturn]] void stopUnchanged(const std::string& cause);

}  // namespace shortwave::util
