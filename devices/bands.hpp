#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace shortwave {

struct AmateurBand {
    std::string_view name;
    double lowest;
    double highest;
};

// The widest that any region has.
inline constexpr auto amateurBands = std::to_array<AmateurBand>({{"2200m", 135.7e3, 137.8e3},
                                                                 {"630m", 472e3, 479e3},
                                                                 {"160m", 1.8e6, 2e6},
                                                                 {"80m", 3.5e6, 4e6},
                                                                 {"60m", 5.25e6, 5.45e6},
                                                                 {"40m", 7e6, 7.3e6},
                                                                 {"30m", 10.1e6, 10.15e6},
                                                                 {"20m", 14e6, 14.35e6},
                                                                 {"17m", 18.068e6, 18.168e6},
                                                                 {"15m", 21e6, 21.45e6},
                                                                 {"12m", 24.89e6, 24.99e6},
                                                                 {"10m", 28e6, 29.7e6},
                                                                 {"6m", 50e6, 54e6},
                                                                 {"4m", 70e6, 70.5e6},
                                                                 {"2m", 144e6, 148e6},
                                                                 {"70cm", 420e6, 450e6},
                                                                 {"23cm", 1240e6, 1300e6}});

// The DRIVE that gives an amplifier its rated power, from 160 m to 6 m.
using RatedDrive = std::array<double, 11>;
inline constexpr std::size_t firstRatedBand = 2;

// The levels of the open collectors on each band.
class BandLines {
public:
    // As in "80m:1 40m:0x02". Nothing if it is not of that form.
    static std::optional<BandLines> parse(std::string_view text);
    static std::string allowed();

    [[nodiscard]] bool given() const { return !text_.empty(); }
    [[nodiscard]] const std::string& text() const { return text_; }
    // A band reaches 3% beyond its edges, since applications tune beside the signal. Elsewhere it is 0.
    [[nodiscard]] unsigned at(double hertz) const;

    bool operator==(const BandLines&) const = default;

private:
    std::string text_;
    std::array<unsigned, amateurBands.size()> levels_{};
};

}  // namespace shortwave
