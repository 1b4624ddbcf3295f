#include "Soapy/options/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "Soapy/options/device_arguments.hpp"
#include "transport/base/log.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

std::optional<std::string> matchChoice(const Option& option, const std::string& text, const Description* radio) {
    const std::string word = lowerCase(trim(text));
    // Applications pass back saved arguments, empty ones too.
    if (word.empty() && option.read({}).empty()) return word;
    const bool meansOff = parseSwitch(word) == false;
    for (const std::string& choice : option.choices(radio)) {
        const bool sameNumber = parseNumber(word) && parseNumber(word) == parseNumber(choice);
        if (lowerCase(choice) == word || sameNumber || (meansOff && choice == "off")) return choice;
    }
    return std::nullopt;
}

std::optional<std::string> standardSpelling(const Option& option, const std::string& text, const Description* radio) {
    switch (option.type) {
        case Option::Type::Switch:
            if (const auto on = parseSwitch(text)) return *on ? "true" : "false";
            return std::nullopt;
        case Option::Type::NumberOrAuto:
            if (lowerCase(trim(text)) == "auto") return "auto";
            [[fallthrough]];
        case Option::Type::Integer:
        case Option::Type::Number: {
            const auto number = parseNumber(text);
            if (!number || *number < option.least || *number > option.most) return std::nullopt;
            if (option.type == Option::Type::Integer && *number != std::floor(*number)) return std::nullopt;
            const double steps = option.step != 0 ? std::round((*number - option.least) / option.step) : 0;
            return fmt::format("{}", option.step != 0 ? option.least + steps * option.step : *number);
        }
        case Option::Type::Choice: return matchChoice(option, text, radio);
        case Option::Type::Lines:
            if (!BandLines::parse(text)) return std::nullopt;
            break;
        case Option::Type::Text: break;
    }
    return std::string(trim(text));
}

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t editDistance(const std::string& a, const std::string& b) {
    std::vector<std::size_t> twoAbove(b.size() + 1);
    std::vector<std::size_t> above(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        twoAbove = above;
        above = row;
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            if (swapped) row[j] = std::min(row[j], twoAbove[j - 2] + 1);
        }
    }
    return row.back();
}

}  // namespace

std::string Option::allowed(const Description* radio) const {
    switch (type) {
        case Type::Switch: return "true or false";
        case Type::Integer: return fmt::format("a whole number from {} to {}", least, most);
        case Type::Number: return fmt::format("a number from {} to {}", least, most);
        case Type::NumberOrAuto: return fmt::format("auto, or a number from {} to {}", least, most);
        case Type::Lines: return BandLines::allowed();
        case Type::Choice: return "one of " + join(choices(radio));
        case Type::Text: break;
    }
    return "text";
}

void Option::write(OptionValues& values, const std::string& text, const Description* radio) const {
    const auto value = standardSpelling(*this, text, radio);
    if (!value)
        throw std::invalid_argument(fmt::format("{}={} is not valid: it must be {}", key, text, allowed(radio)));
    store(values, *value);
}

const Option* findOption(const std::string& key, const Description& radio) {
    for (const Option& option : optionTable()) {
        if (option.key == key && radio.has(option.feature)) return &option;
    }
    return nullptr;
}

void readArguments(OptionValues& values, const Arguments& arguments, Option::Scope scope, const Description* radio) {
    for (const Option& option : optionTable()) {
        const auto given = arguments.find(option.key);
        const bool fitted = radio == nullptr || radio->has(option.feature);
        if (option.scope == scope && fitted && given != arguments.end()) option.write(values, given->second, radio);
    }
}

void checkKeys(const Arguments& arguments) {
    for (const auto& [key, value] : arguments) {
        const std::string_view stray = trim(key);
        if (!stray.empty() && stray.front() >= '0' && stray.front() <= '9') {
            throw std::invalid_argument(
                fmt::format("the stray '{}' is not an argument; commas part the arguments, so write 1.5 and not 1,5, "
                            "and put spaces between bands",
                            stray));
        }
        if (const auto meant = choosingKey(key) ? std::nullopt : nearMiss(key))
            log::warning("ignoring the unknown argument '{}'; did you mean '{}'?", key, *meant);
    }
}

std::optional<std::string> nearMiss(const std::string& key) {
    const auto table = optionTable();
    if (std::any_of(table.begin(), table.end(), [&](const Option& option) { return option.key == key; }))
        return std::nullopt;
    const std::string typed = lowerCase(trim(key));
    for (const Option& option : table) {
        const std::size_t tolerance = option.key.size() < 3 ? 0 : 1 + option.key.size() / 8;
        // As in "address" for addr, or "latency" for latency_ms.
        const bool extended =
            option.key.size() > 3 && typed.starts_with(option.key) && typed.size() <= option.key.size() + 3;
        const bool lacksUnit = option.key.starts_with(typed + "_") && option.key.size() <= typed.size() + 3;
        if (extended || lacksUnit || editDistance(typed, option.key) <= tolerance) return option.key;
    }
    return std::nullopt;
}

}  // namespace shortwave::soapy
