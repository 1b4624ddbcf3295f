#include <cstdlib>

#include "transport/base/text.hpp"
#include "transport/os/files.hpp"

namespace shortwave {
namespace {

std::string environment(const char* name, const std::string& fallback) {
    const char* const value = std::getenv(name);
    return value != nullptr && *value != '\0' ? value : fallback;
}

}  // namespace

std::FILE* createNewFile(const std::filesystem::path& path) {
    return std::fopen(path.c_str(), "wbx");
}

// As the XDG base directory specification has them.
std::vector<std::filesystem::path> dataFolders() {
    const std::string own = environment("XDG_DATA_HOME", environment("HOME", "") + "/.local/share");
    const std::string all = own + ":" + environment("XDG_DATA_DIRS", "/usr/local/share:/usr/share");
    const auto folders = splitWords(all, ":");
    return {folders.begin(), folders.end()};
}

}  // namespace shortwave
