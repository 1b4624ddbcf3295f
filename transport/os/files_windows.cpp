#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>

#include <cstdlib>

#include "transport/os/files.hpp"

namespace shortwave {

std::FILE* createNewFile(const std::filesystem::path& path) {
    const int file =
        _wopen(path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
    return file < 0 ? nullptr : _fdopen(file, "wb");
}

std::vector<std::filesystem::path> dataFolders() {
    std::vector<std::filesystem::path> folders;
    for (const wchar_t* name : {L"APPDATA", L"ProgramData"}) {
        if (const wchar_t* const folder = _wgetenv(name)) folders.emplace_back(folder);
    }
    return folders;
}

}  // namespace shortwave
