#include "transport/base/file.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "transport/base/errors.hpp"

namespace shortwave {

Bytes readFile(const std::string& path, std::size_t mostBytes) {
    std::error_code error;
    const auto size = std::filesystem::file_size(path, error);
    if (error) throw Refused(fmt::format("cannot read {}: {}", path, error.message()));
    if (size == 0) throw Refused(fmt::format("cannot use {}: it is empty", path));
    if (size > mostBytes)
        throw Refused(
            fmt::format("cannot use {}: it is too large, at {} bytes where {} is the most", path, size, mostBytes));
    Bytes bytes(size);
    std::ifstream file(path, std::ios::binary);
    if (!file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) {
        throw Refused(fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
    }
    return bytes;
}

}  // namespace shortwave
