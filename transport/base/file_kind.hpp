#pragma once

#include <optional>
#include <string>

#include "transport/base/bytes.hpp"

namespace shortwave {

// What people get in place of the file that they meant to download, as in "a zip archive; unpack it".
std::optional<std::string> describeMisdownload(ByteView file);
bool isPlainText(ByteView file);

}  // namespace shortwave
