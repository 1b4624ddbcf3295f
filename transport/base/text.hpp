#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Nothing here depends on the locale, which applications change.
namespace shortwave {

std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);
std::vector<std::string_view> splitWords(std::string_view text, std::string_view separators = " \t\r\n");
std::string join(const std::vector<std::string>& items, std::string_view separator = ", ");

// The whole text must be digits.
std::optional<std::uint64_t> parseUnsigned(std::string_view text, int base = 10);
// A finite number as people type it: spaces around, a plus sign, a decimal comma.
std::optional<double> parseNumber(std::string_view text);
// true, on, yes, 1 and their opposites, in any case.
std::optional<bool> parseSwitch(std::string_view text);

// Text from the far end of a link, cut at the first NUL and made safe for a label, an argument string or a log.
std::string cleanText(std::string_view text, std::size_t longest = 32);

}  // namespace shortwave
