#pragma once

#include <optional>
#include <string>

namespace shortwave::util {

struct SpectrumRequest {
    std::optional<double> frequency;
    std::optional<double> rate;
    std::optional<double> gain;
    std::string antenna;
    bool wideband = false;
    // 0 runs until interrupted.
    double seconds = 0;
};

// Live in a terminal, and otherwise one frame with the strongest carriers named.
void showSpectrum(const std::string& arguments, const SpectrumRequest& request);

}  // namespace shortwave::util
