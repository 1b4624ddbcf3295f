#pragma once

#include <functional>
#include <map>
#include <span>

#include "devices/description.hpp"

namespace shortwave::soapy {

using Arguments = std::map<std::string, std::string>;

enum class Gaps { Overflow, Zeros };
enum class Retune { Keep, Flush };

struct StreamOptions {
    Gaps gaps = Gaps::Overflow;
    double latencyMs = 4;
    double bufferMs = 500;
    Retune retune = Retune::Keep;
    unsigned socketKb = 4096;
};

struct SearchOptions {
    std::string slice;
    std::string addr;
    std::string serial;
    std::string label;
    std::string protocol;
};

struct OptionValues : SearchOptions, OpenOptions, Settings, StreamOptions {};

// One row of the option table. Parsing, ArgInfo and the manual's reference all follow from it.
struct Option {
    enum class Scope { Search, Open, Setting, Stream };
    // Whether a slice has the setting, and whether it then holds for the other slices too.
    enum class OnSlices { Absent, Shared, Own };
    enum class Type { Switch, Integer, Number, NumberOrAuto, Choice, Lines, Text };

    std::string key{};
    std::string name{};
    std::string description{};
    Scope scope = Scope::Setting;
    Feature feature = Feature::Always;
    Type type = Type::Text;
    OnSlices onSlices = OnSlices::Absent;
    std::string units{};
    double least = 0;
    double most = 0;
    // A number is rounded to it, unless it is 0.
    double step = 0;
    // Given the radio, if there is one yet.
    std::function<std::vector<std::string>(const Description*)> choices{};
    std::function<std::string(const OptionValues&)> read{};
    // Takes a value in its standard spelling.
    std::function<void(OptionValues&, const std::string&)> store{};

    // As in "a number from 0 to 100".
    [[nodiscard]] std::string allowed(const Description* radio) const;
    // Throws std::invalid_argument with the key, the value and what is allowed.
    void write(OptionValues& values, const std::string& text, const Description* radio) const;
};

std::span<const Option> optionTable();
// Null if the key is unknown, or this radio lacks it.
const Option* findOption(const std::string& key, const Description& radio);

// Reads the arguments of one scope and ignores the rest. Throws like Option::write.
void readArguments(OptionValues& values, const Arguments& arguments, Option::Scope scope, const Description* radio);
// SoapySDR splits a device string at commas, so ppm=1,5 leaves a key 5. Throws std::invalid_argument for such a key,
// and warns of one that is nearly a known key.
void checkKeys(const Arguments& arguments);
// The known key that an unknown one was probably meant to be.
std::optional<std::string> nearMiss(const std::string& key);

}  // namespace shortwave::soapy
