#pragma once

#include <cstdio>
#include <filesystem>
#include <vector>

namespace shortwave {

// For writing. Null, with errno set, if it cannot be made or is there already.
std::FILE* createNewFile(const std::filesystem::path& path);
// Where programs keep their data: the user's own folder first.
std::vector<std::filesystem::path> dataFolders();

}  // namespace shortwave
