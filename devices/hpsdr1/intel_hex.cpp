#include "devices/hpsdr1/intel_hex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "transport/base/text.hpp"

namespace shortwave::hpsdr1 {
namespace {

enum class RecordType : Byte { Data, End, Segment, StartSegment, Linear, StartLinear };

// The format is all ASCII, so UTF-16 differs from it only by a mark and by zeros.
std::string asAscii(std::string_view file) {
    const bool wide = file.starts_with("\xFF\xFE") || file.starts_with("\xFE\xFF");
    if (wide) file.remove_prefix(2);
    if (file.starts_with("\xEF\xBB\xBF")) file.remove_prefix(3);
    std::string text(file);
    if (wide) std::erase(text, '\0');
    // DOS editors end a file with this.
    if (text.ends_with('\x1A')) text.pop_back();
    return text;
}

[[noreturn]] void rejectLine(std::size_t number, std::string_view fault) {
    throw std::invalid_argument(fmt::format("line {} {}", number, fault));
}

// Length, address (2), type, data, checksum.
Bytes decodeRecord(std::string_view line, std::size_t number) {
    if (!line.starts_with(':') || line.size() % 2 == 0 || line.size() < 11)
        rejectLine(number, "is not an Intel HEX record");
    Bytes bytes;
    for (std::size_t i = 1; i < line.size(); i += 2) {
        const auto value = parseUnsigned(line.substr(i, 2), 16);
        if (!value) rejectLine(number, "has a character that is not a hexadecimal digit");
        bytes.push_back(static_cast<Byte>(*value));
    }
    if (bytes.size() != bytes[0] + 5U) rejectLine(number, "is not as long as it says");
    if (std::accumulate(bytes.begin(), bytes.end(), 0U) % 256 != 0) rejectLine(number, "has a bad checksum");
    return bytes;
}

}  // namespace

std::vector<HexRecord> parseIntelHex(std::string_view file) {
    const std::string text = asAscii(file);
    std::vector<HexRecord> records;
    std::size_t number = 0;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
        const std::string_view line = trim(std::string_view(text).substr(start, end - start));
        start = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
        ++number;
        // Some builds put a comment above the program.
        if (line.empty() || line.starts_with('#')) continue;

        const Bytes bytes = decodeRecord(line, number);
        HexRecord record{static_cast<unsigned>(readBig(bytes, 1, 2)), {bytes.begin() + 4, bytes.end() - 1}};
        const RecordType type{bytes[3]};
        if (type == RecordType::End && records.empty()) rejectLine(number, "ends a program that has no data");
        if (type == RecordType::End) return records;
        if (type > RecordType::StartLinear) rejectLine(number, "has an unknown record type");
        const bool movesBase =
            (type == RecordType::Segment || type == RecordType::Linear) && record.data != Bytes{0, 0};
        if (movesBase || record.address + record.data.size() > 0x10000) rejectLine(number, "lies beyond 64 KiB");
        if (type == RecordType::Data && !record.data.empty()) records.push_back(std::move(record));
    }
    throw std::invalid_argument("it has no end record, so it is empty or cut short");
}

}  // namespace shortwave::hpsdr1
