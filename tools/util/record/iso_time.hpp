#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "transport/base/time.hpp"

// ISO 8601, as time since 1970.
namespace shortwave::util {

// A date and a time of day, with or without separators and seconds. With no Z or offset, it is local time.
std::optional<Duration> parseIsoTime(std::string_view text);
// In UTC, to the nanosecond.
std::string formatIsoTime(Duration time);

}  // namespace shortwave::util
