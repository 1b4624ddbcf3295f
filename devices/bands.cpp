#include "devices/bands.hpp"

#include <algorithm>
#include <vector>

#include "transport/base/text.hpp"

namespace shortwave {

std::optional<BandLines> BandLines::parse(std::string_view text) {
    constexpr unsigned allSevenLines = 0x7F;
    BandLines lines;
    lines.text_ = trim(text);
    const std::string lower = lowerCase(text);
    for (const std::string_view entry : splitWords(lower, " \t,;")) {
        const auto colon = entry.find(':');
        const auto band = std::ranges::find(amateurBands, entry.substr(0, colon), &AmateurBand::name);
        if (colon == std::string::npos || band == amateurBands.end()) return std::nullopt;
        const std::string_view value = entry.substr(colon + 1);
        const auto level = value.starts_with("0x") ? parseUnsigned(value.substr(2), 16) : parseUnsigned(value);
        if (!level || *level > allSevenLines) return std::nullopt;
        lines.levels_.at(static_cast<std::size_t>(band - amateurBands.begin())) = static_cast<unsigned>(*level);
    }
    return lines;
}

std::string BandLines::allowed() {
    std::vector<std::string> names;
    names.reserve(amateurBands.size());
    for (const AmateurBand& band : amateurBands) names.emplace_back(band.name);
    return "BAND:LEVELS with spaces between, as in 80m:1 40m:0x02, with levels from 0 to 127 and bands from " +
           join(names);
}

unsigned BandLines::at(double hertz) const {
    for (std::size_t band = 0; band < amateurBands.size(); ++band) {
        if (hertz >= amateurBands.at(band).lowest * 0.97 && hertz <= amateurBands.at(band).highest * 1.03)
            return levels_.at(band);
    }
    return 0;
}

}  // namespace shortwave
