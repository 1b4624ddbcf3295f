#pragma once

#include <string>

#include "transport/base/bytes.hpp"

namespace shortwave {

// Throws Refused, with the path and the cause, for a file that is unreadable, empty or longer than `mostBytes`.
Bytes readFile(const std::string& path, std::size_t mostBytes);

}  // namespace shortwave
