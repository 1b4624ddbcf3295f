#pragma once

#include <deque>
#include <optional>
#include <string>

#include "tools/util/analysis.hpp"
#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"

namespace shortwave::util {

void printFrame(const std::string& title, const Spectrum& spectrum);

// A spectrum over a waterfall. It has the terminal's screen for as long as it lives.
class LiveView : Pinned {
public:
    explicit LiveView(std::string title);
    ~LiveView();
    void show(const Spectrum& spectrum);

private:
    std::string title_;
    std::deque<std::string> waterfall_;
    std::size_t width_ = 0;
    std::optional<double> floor_;
    Clock::time_point lastDrawn_;
};

}  // namespace shortwave::util
