#include "devices/hpsdr1/ozy_files.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>

#include "transport/base/errors.hpp"
#include "transport/base/file.hpp"
#include "transport/base/text.hpp"

namespace shortwave::hpsdr1 {
namespace {

std::string environment(const char* name, const std::string& fallback) {
    const char* const value = std::getenv(name);
    return value != nullptr && *value != '\0' ? value : fallback;
}

// As the XDG base directory specification has them.
std::vector<std::string> dataFolders() {
    const std::string own = environment("XDG_DATA_HOME", environment("HOME", "") + "/.local/share");
    const std::string all = own + ":" + environment("XDG_DATA_DIRS", "/usr/local/share:/usr/share");
    std::vector<std::string> folders;
    for (const auto folder : splitWords(all, ":")) folders.push_back(std::filesystem::path(folder) / "shortwave");
    return folders;
}

std::string locateFile(const std::string& given, const char* key, const char* name) {
    std::error_code ignored;
    if (std::filesystem::exists(given, ignored)) return given;
    const auto folders = given.empty() ? dataFolders() : std::vector<std::string>{};
    for (const std::string& folder : folders) {
        const auto path = std::filesystem::path(folder) / name;
        if (std::filesystem::exists(path, ignored)) return path;
    }
    throw Refused(fmt::format(
        "the Ozy needs {}, which is not {}. It comes with piHPSDR, and from openhpsdr.org; name it with {}=FILE", name,
        given.empty() ? "in " + join(folders, " or ") : "at " + given, key));
}

}  // namespace

std::vector<HexRecord> readOzyProgram(const OpenOptions& options) {
    const std::string path = locateFile(options.firmwareFile, "firmware", "ozyfw-sdr1k.hex");
    try {
        return parseIntelHex(asText(readFile(path, std::size_t{1024} * 1024)));
    } catch (const std::invalid_argument& fault) {
        throw Refused(fmt::format("cannot use {}: {}", path, fault.what()));
    }
}

Bytes readOzyImage(const OpenOptions& options) {
    return readFile(locateFile(options.fpgaFile, "fpga", "Ozy_Janus.rbf"), std::size_t{1024} * 1024);
}

}  // namespace shortwave::hpsdr1
