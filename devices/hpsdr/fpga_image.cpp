#include "devices/hpsdr/fpga_image.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "transport/base/file_kind.hpp"

namespace shortwave::hpsdr {
namespace {

struct ChipRow {
    Chip chip;
    const char* name;
    std::uint64_t code = 0;
};

constexpr std::array chipTable{
    ChipRow{Chip::Other, "an unknown chip"},
    ChipRow{Chip::CycloneII, "a Cyclone II"},
    ChipRow{Chip::Ep3c25, "an EP3C25", 0xC007980DFF},
    ChipRow{Chip::Ep3c40, "an EP3C40", 0xC007A00DFF},
    ChipRow{Chip::Ep4ce15, "an EP4CE15", 0xC0079405FF},
    ChipRow{Chip::Ep4ce22, "an EP4CE22", 0xC0079C05FF},
    ChipRow{Chip::Ep4ce115, "an EP4CE115", 0xC007BC05FF},
    ChipRow{Chip::Ep4cgx150, "an EP4CGX150", 0xC000200DFF},
    ChipRow{Chip::Cl016, "a 10CL016", 0xF007900FFF},
    ChipRow{Chip::Cl025, "a 10CL025", 0xF007980FFF},
    ChipRow{Chip::CycloneV, "a Cyclone V"},
};

// Each family begins with a run of FF of its own length.
constexpr std::size_t cycloneIILead = 16;
constexpr std::size_t cycloneIIILead = 32;
constexpr std::size_t cycloneVLead = 128;
constexpr Byte headerMark = 0x6A;

[[noreturn]] void rejectImage(const std::string& cause) {
    throw std::invalid_argument(cause);
}

void requireHeaderBytes(ByteView file, std::size_t bytes) {
    if (file.size() < bytes) rejectImage(fmt::format("it is cut short, at {} bytes; download it again", file.size()));
}

// The header counts bits, and leaves out a few of the last.
void requireLength(ByteView file, std::uint64_t bits, std::uint64_t leastSpare, std::uint64_t mostSpare) {
    const std::uint64_t expected = (bits + leastSpare + 7) / 8;
    if (file.size() < expected)
        rejectImage(fmt::format("it is cut short, at {} bytes of {}; download it again", file.size(), expected));
    if (8 * file.size() > bits + mostSpare)
        rejectImage(fmt::format("it is longer than its header says, at {} bytes for {}", file.size(), expected));
}

// A download that is given its full size beforehand, and then fails, ends in zeros.
void requireEnding(ByteView file) {
    const ByteView ending = file.last(std::min<std::size_t>(file.size(), 32));
    if (std::any_of(ending.begin(), ending.end(), [](Byte byte) { return byte != 0xFF; }))
        rejectImage("it does not end as an image does; download it again");
}

// One bit from each byte, the lowest first.
std::uint64_t gatherBits(ByteView bytes, unsigned bit) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) value |= std::uint64_t{bitIf(bitOf(bytes[i], bit), 0)} << i;
    return value;
}

std::uint16_t headerCrc(ByteView bytes) {
    unsigned crc = 0xFFFF;
    for (const Byte byte : bytes) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) crc = crc >> 1U ^ (bitOf(crc, 0) ? 0xA001U : 0U);
    }
    return static_cast<std::uint16_t>(crc);
}

// Nine bytes, three times over. Their bytes 5 to 7 are the length.
Chip readCycloneII(ByteView file) {
    constexpr std::size_t copyBytes = 9;
    requireHeaderBytes(file, cycloneIILead + 3 * copyBytes);
    const ByteView copies = file.subspan(cycloneIILead, 3 * copyBytes);
    if (!std::equal(copies.begin() + copyBytes, copies.end(), copies.begin()))
        rejectImage("its header is damaged; download it again");
    requireLength(file, readLittle(copies, 5, 3), 0, 4);
    return Chip::CycloneII;
}

// Cyclone III, IV and 10 LP. Of 40 bytes, bit 1 spells the chip and bit 2 of the last 25 the length; a CRC follows.
Chip readCycloneIII(ByteView file) {
    constexpr std::size_t fieldsAt = cycloneIIILead + 1;
    constexpr std::size_t fieldBytes = 40;
    constexpr std::uint64_t uncompressed = std::uint64_t{1} << 35U;
    requireHeaderBytes(file, fieldsAt + fieldBytes + 2);
    const ByteView fields = file.subspan(fieldsAt, fieldBytes);
    if (headerCrc(fields) != readLittle(file, fieldsAt + fieldBytes, 2))
        rejectImage("its header is damaged, for the CRC is wrong; download it again");
    requireLength(file, gatherBits(fields.last(25), 2), 9, 25);
    const std::uint64_t code = gatherBits(fields, 1) & ~uncompressed;
    const auto row =
        std::find_if(chipTable.begin(), chipTable.end(), [&](const ChipRow& one) { return one.code == code; });
    return row == chipTable.end() ? Chip::Other : row->chip;
}

}  // namespace

ImageHeader inspectImage(ByteView file) {
    using enum ImageHeader::Reading;
    constexpr std::size_t smallestImage = 16384;
    if (const auto kind = describeMisdownload(file)) rejectImage("it is " + *kind);
    if (isPlainText(file)) rejectImage("it is a text file, and no FPGA image");
    const std::size_t lead = asText(file).find_first_not_of('\xFF');
    if (lead == std::string_view::npos) rejectImage("it is blank");
    if (lead < 8) rejectImage("it is not a raw FPGA image (.rbf); a .sof, .pof, .jic or .qar file will not do");
    if (lead == cycloneIIILead && file[lead] == 0x56) rejectImage("its bits are reversed, as in an .rpd; use the .rbf");

    ImageHeader header;
    if (lead == cycloneIILead && file[lead] == headerMark) header = {ChipAndLength, readCycloneII(file)};
    if (lead == cycloneIIILead && file[lead] == headerMark) header = {ChipAndLength, readCycloneIII(file)};
    if (lead == cycloneVLead) header = {ChipOnly, Chip::CycloneV};
    if (header.reading != ChipAndLength) requireHeaderBytes(file, smallestImage);
    if (header.reading != None) requireEnding(file);
    return header;
}

std::string describeChip(Chip chip) {
    return std::find_if(chipTable.begin(), chipTable.end(), [&](const ChipRow& row) { return row.chip == chip; })->name;
}

}  // namespace shortwave::hpsdr
