#include "transport/base/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

namespace shortwave {

std::string_view trim(std::string_view text) {
    constexpr std::string_view spaces = " \t\r\n";
    const auto first = text.find_first_not_of(spaces);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(spaces) - first + 1);
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    return lower;
}

std::vector<std::string_view> splitWords(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> words;
    for (auto start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const auto end = text.find_first_of(separators, start);
        words.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
    return words;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
    std::string joined;
    for (const auto& item : items) {
        if (&item != items.data()) joined += separator;
        joined += item;
    }
    return joined;
}

std::optional<std::uint64_t> parseUnsigned(std::string_view text, int base) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
    return value;
}

std::optional<double> parseNumber(std::string_view text) {
    std::string plain(trim(text));
    if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
    std::replace(plain.begin(), plain.end(), ',', '.');
    if (plain.starts_with('+') || plain.find_first_not_of("0123456789.eE+-") != std::string::npos) return std::nullopt;
    // Apple's library has no from_chars for it.
    std::istringstream digits(plain);
    digits.imbue(std::locale::classic());
    double value = 0;
    if (!(digits >> value) || !digits.eof() || !std::isfinite(value)) return std::nullopt;
    return value;
}

std::optional<bool> parseSwitch(std::string_view text) {
    const std::string word = lowerCase(trim(text));
    if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
    if (word == "false" || word == "off" || word == "no" || word == "0") return false;
    return std::nullopt;
}

std::string cleanText(std::string_view text, std::size_t longest) {
    constexpr std::string_view punctuation = " -_.:/+()";
    std::string clean(trim(text.substr(0, std::min(text.find('\0'), longest))));
    for (char& c : clean) {
        const bool plain = (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
        if (!plain && punctuation.find(c) == std::string_view::npos) c = '_';
    }
    return clean;
}

}  // namespace shortwave
