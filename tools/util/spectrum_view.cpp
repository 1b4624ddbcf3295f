#include "tools/util/spectrum_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "transport/os/terminal.hpp"

namespace shortwave::util {
namespace {

constexpr std::size_t labelWidth = 6;
constexpr double shownDb = 100;

// The strongest bin of each column.
std::vector<double> columnsOf(const Spectrum& spectrum, std::size_t width) {
    const std::size_t bins = spectrum.levels.size();
    std::vector<double> columns(width);
    for (std::size_t column = 0; column < width; ++column) {
        const std::size_t first = column * bins / width;
        const auto share =
            std::span(spectrum.levels).subspan(first, std::max<std::size_t>((column + 1) * bins / width - first, 1));
        columns[column] = *std::max_element(share.begin(), share.end());
    }
    return columns;
}

double floorOf(const Spectrum& spectrum) {
    return 10 * std::floor(spectrum.noiseFloor() / 10);
}

std::string drawPlot(const Spectrum& spectrum, double floor, std::size_t width, std::size_t height,
                     std::string_view lineEnd) {
    const std::vector<double> columns = columnsOf(spectrum, width);
    const double step = shownDb / static_cast<double>(height);
    std::string text;
    for (std::size_t row = height; row-- > 0;) {
        const double bottom = floor + step * static_cast<double>(row);
        text += fmt::format("{:4.0f} |", bottom + step);
        for (const double level : columns)
            text += level >= bottom + step ? '#' : (level >= bottom + step / 2 ? '.' : ' ');
        text.erase(text.find_last_not_of(' ') + 1);
        text += lineEnd;
    }
    const auto megahertz = [](double hertz) { return fmt::format("{:.3f}", hertz / 1e6); };
    return text + fmt::format("dBFS  {:<{}}{:^{}}{:>{}}{}", megahertz(spectrum.lowest), width / 3,
                              megahertz((spectrum.lowest + spectrum.highest()) / 2) + " MHz", width - 2 * (width / 3),
                              megahertz(spectrum.highest()), width / 3, lineEnd);
}

std::string drawWaterfallRow(const Spectrum& spectrum, double floor, std::size_t width) {
    // From black through blue, green and yellow to red, in the 256-colour palette.
    constexpr std::array colours{16, 17, 18, 19, 20, 26, 32, 38, 44, 49, 47, 118, 190, 226, 214, 202, 196};
    std::string row(labelWidth, ' ');
    for (const double level : columnsOf(spectrum, width)) {
        const auto shade = std::clamp((level - floor - 5) / shownDb * colours.size(), 0.0, colours.size() - 1.0);
        row += fmt::format("\x1b[48;5;{}m ", colours.at(static_cast<std::size_t>(shade)));
    }
    return row + "\x1b[0m";
}

}  // namespace

void printFrame(const std::string& title, const Spectrum& spectrum) {
    fmt::print("{}\n{}", title, drawPlot(spectrum, floorOf(spectrum), 72, 10, "\n"));
    const auto peaks = spectrum.peaks(5);
    fmt::print("{}\n", peaks.empty() ? "No carrier stands out of the noise." : "Strongest carriers:");
    for (const Peak& peak : peaks) fmt::print("  {:10.4f} MHz {:6.1f} dBFS\n", peak.hertz / 1e6, peak.dbfs);
}

LiveView::LiveView(std::string title) : title_(std::move(title)) {
    fmt::print("\x1b[?1049h\x1b[?25l");
}

LiveView::~LiveView() {
    std::fputs("\x1b[0m\x1b[?25h\x1b[?1049l", stdout);
    std::fflush(stdout);
}

void LiveView::show(const Spectrum& spectrum) {
    if (Clock::now() - lastDrawn_ < 60ms) return;
    lastDrawn_ = Clock::now();
    const TerminalSize terminal = terminalSize();
    const std::size_t width = std::max<std::size_t>(terminal.columns, 40) - labelWidth - 1;
    const std::size_t rows = std::max<std::size_t>(terminal.rows, 10) - 2;
    if (std::exchange(width_, width) != width) waterfall_.clear();
    const double floor = floor_.value_or(floorOf(spectrum));
    floor_ = floor;
    waterfall_.push_front(drawWaterfallRow(spectrum, floor, width));
    waterfall_.resize(rows - rows / 2);

    const auto peaks = spectrum.peaks(1);
    const std::string strongest = peaks.empty() ? "" : fmt::format("; peak {:.4f} MHz", peaks[0].hertz / 1e6);
    std::string screen = "\x1b[H" + (title_ + strongest + "; Ctrl-C ends").substr(0, width + labelWidth) + "\x1b[K\n" +
                         drawPlot(spectrum, floor, width, rows / 2, "\x1b[K\n");
    for (const std::string& row : waterfall_) screen += row + (&row != &waterfall_.back() ? "\x1b[K\n" : "\x1b[J");
    fmt::print("{}", screen);
    std::fflush(stdout);
}

}  // namespace shortwave::util
