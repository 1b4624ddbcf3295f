#include "devices/hpsdr1/ozy_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "devices/hpsdr/fpga_image.hpp"
#include "transport/base/errors.hpp"
#include "transport/base/file.hpp"
#include "transport/base/file_kind.hpp"
#include "transport/base/text.hpp"
#include "transport/os/files.hpp"

namespace shortwave::hpsdr1 {
namespace {

std::string locateFile(const std::string& given, const char* key, const char* name) {
    std::error_code ignored;
    if (std::filesystem::exists(given, ignored)) return given;
    std::vector<std::string> folders;
    for (const auto& data : given.empty() ? dataFolders() : std::vector<std::filesystem::path>{}) {
        folders.push_back((data / "shortwave").string());
        const auto path = data / "shortwave" / name;
        if (std::filesystem::exists(path, ignored)) return path.string();
    }
    throw Refused(fmt::format(
        "the Ozy needs {}, which is not {}. It comes with piHPSDR, and from openhpsdr.org; name it with {}=FILE", name,
        given.empty() ? "in " + join(folders, " or ") : "at " + given, key));
}

// Its FX2 has 16 KiB for the program and 512 bytes for data. Between and beyond are registers, or nothing.
void requireFitsOzy(const std::vector<HexRecord>& records) {
    for (const HexRecord& record : records) {
        const std::size_t end = record.address + record.data.size();
        if (end <= 0x4000 || (record.address >= 0xE000 && end <= 0xE200)) continue;
        throw std::invalid_argument(fmt::format("it has data at {:#x}, where the Ozy has no memory", record.address));
    }
    if (std::none_of(records.begin(), records.end(), [](const HexRecord& record) { return record.address == 0; }))
        throw std::invalid_argument("it has nothing at address 0, where the Ozy's processor starts");
}

void requireOzyImage(ByteView image, const std::filesystem::path& path) {
    const hpsdr::ImageHeader header = hpsdr::inspectImage(image);
    if (header.chip != hpsdr::Chip::CycloneII) {
        throw std::invalid_argument(
            fmt::format("it is for {}, and the Ozy has a Cyclone II", hpsdr::describeChip(header.chip)));
    }
    // The same chip, wired differently.
    if (lowerCase(path.filename().string()).find("penelope") != std::string::npos)
        throw std::invalid_argument("its name says Penelope, which is another board");
}

// `parse` throws std::invalid_argument with the fault.
template <typename Parse>
auto readChecked(const std::string& path, const Parse& parse) {
    try {
        return parse(readFile(path, std::size_t{8} << 20U));
    } catch (const std::invalid_argument& fault) {
        throw Refused(fmt::format("cannot use {}: {}", path, fault.what()));
    }
}

}  // namespace

std::vector<HexRecord> readOzyProgram(const OpenOptions& options) {
    return readChecked(locateFile(options.firmwareFile, "firmware", "ozyfw-sdr1k.hex"), [](const Bytes& file) {
        if (const auto kind = describeMisdownload(file)) throw std::invalid_argument("it is " + *kind);
        auto records = parseIntelHex(asText(file));
        requireFitsOzy(records);
        return records;
    });
}

Bytes readOzyImage(const OpenOptions& options) {
    const std::string path = locateFile(options.fpgaFile, "fpga", "Ozy_Janus.rbf");
    return readChecked(path, [&](Bytes image) {
        requireOzyImage(image, path);
        return image;
    });
}

}  // namespace shortwave::hpsdr1
