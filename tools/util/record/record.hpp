#pragma once

#include <optional>
#include <string>
#include <vector>

namespace shortwave::util {

struct RecordRequest {
    std::vector<double> frequencies;
    double rate = 0;
    std::optional<double> gain;
    std::string antenna;
    std::string format = "cf32";
    // As typed, or empty for at once.
    std::string at;
    std::optional<double> seconds;
    std::optional<double> splitSeconds;
    bool hostTime = false;
    std::string output;
};

// Until its end, or an interruption. Throws, with the cause; what was recorded is whole even so.
void record(const std::string& arguments, const RecordRequest& request);

}  // namespace shortwave::util
