#include "transport/base/file_kind.hpp"

#include <algorithm>
#include <array>

#include "transport/base/text.hpp"

namespace shortwave {

std::optional<std::string> describeMisdownload(ByteView file) {
    constexpr std::array<std::pair<std::string_view, const char*>, 9> signatures{{
        {"PK\x03\x04", "a zip archive; unpack it"},
        {"\x1F\x8B", "a gzip archive; unpack it"},
        {"7z\xBC\xAF", "a 7-Zip archive; unpack it"},
        {"Rar!", "a RAR archive; unpack it"},
        {"\3757zXZ", "an xz archive; unpack it"},
        {"%PDF", "a PDF document"},
        {"\177ELF", "a program in ELF format"},
        {"MZ", "a Windows program"},
        {"version https://git-lfs", "a Git LFS pointer; download the file that it points to"},
    }};
    for (const auto& [signature, kind] : signatures) {
        if (asText(file).starts_with(signature)) return kind;
    }
    const std::string opening = lowerCase(asText(file).substr(0, 512));
    if (opening.find("<html") != std::string::npos || opening.find("<!doctype html") != std::string::npos)
        return "a web page; download the file itself, which on GitHub is the link marked Raw";
    return std::nullopt;
}

bool isPlainText(ByteView file) {
    // FF is no part of UTF-8.
    return std::all_of(file.begin(), file.end(),
                       [](Byte byte) { return byte != 0xFF && (byte >= ' ' || (byte >= '\t' && byte <= '\r')); });
}

}  // namespace shortwave
