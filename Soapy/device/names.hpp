#pragma once

#include <array>
#include <string_view>

#include "devices/description.hpp"

// The public names of what devices/ enumerates, in the enumerations' order.
namespace shortwave::soapy {

inline std::string nameOf(Antenna antenna) {
    constexpr std::array names{"ANT1",   "ANT2",   "ANT3", "EXT1", "EXT2", "XVTR",
                               "BYPASS", "DIRECT", "RX2",  "RX3",  "RX4",  "DAC"};
    return names.at(static_cast<std::size_t>(antenna));
}

inline std::string nameOf(Gain gain) {
    constexpr std::array names{"ATT", "ALEX", "LNA", "ADC", "MIXER", "IF", "DRIVE"};
    return names.at(static_cast<std::size_t>(gain));
}

struct SensorName {
    const char* key;
    const char* name;
    const char* description;
    // Null for a flag.
    const char* units;
};

inline const SensorName& nameOf(Sensor sensor) {
    static constexpr std::array<SensorName, 14> names{{
        {"overload", "Overload", "A converter has clipped since this was last read.", nullptr},
        {"ptt_in", "PTT input", "The radio's PTT input or keyer is active.", nullptr},
        {"dot_in", "Dot input", "The dot paddle, or a straight key, is closed.", nullptr},
        {"dash_in", "Dash input", "The dash paddle is closed.", nullptr},
        {"pll_locked", "PLL locked", "The radio's clock is locked to its reference.", nullptr},
        {"temperature", "Temperature", "The board's temperature.", "C"},
        {"supply_voltage", "Supply voltage", "The supply voltage.", "V"},
        {"pa_current", "PA current", "The power amplifier's current.", "A"},
        {"user_adc0", "Analogue input 0", "The first analogue input, from 0 to 4095.", "counts"},
        {"user_adc1", "Analogue input 1", "The second analogue input, from 0 to 4095.", "counts"},
        {"exciter_power", "Exciter power", "The detector ahead of the amplifier, from 0 to 4095.", "counts"},
        {"forward_power", "Forward power", "Approximate forward power.", "W"},
        {"reverse_power", "Reverse power", "Approximate reverse power.", "W"},
        {"swr", "SWR", "The standing wave ratio when power last flowed.", ":1"},
    }};
    return names.at(static_cast<std::size_t>(sensor));
}

}  // namespace shortwave::soapy
