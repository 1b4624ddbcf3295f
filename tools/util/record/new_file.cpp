#include "tools/util/record/new_file.hpp"

#include <cerrno>
#include <system_error>

#include "transport/os/files.hpp"

namespace shortwave::util {

NewFile::NewFile(std::filesystem::path path)
    : path_(std::move(path)), file_(createNewFile(path_), [](std::FILE* file) { std::fclose(file); }) {
    if (!file_) throw std::system_error(errno, std::generic_category(), "cannot create " + path_.string());
    std::setvbuf(file_.get(), nullptr, _IONBF, 0);
}

NewFile::~NewFile() {
    file_.reset();
    if (std::error_code ignored; !kept_) remove(path_, ignored);
}

void NewFile::append(std::string_view bytes) {
    const std::size_t written = std::fwrite(bytes.data(), 1, bytes.size(), file_.get());
    size_ += written;
    if (written != bytes.size())
        throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

void NewFile::seek(std::uint64_t position) {
    std::fseek(file_.get(), static_cast<long>(size_ = position), SEEK_SET);
}

void NewFile::replaceEnd(std::string_view end, std::string_view replacement) {
    const std::uint64_t from = size_ - end.size();
    seek(from);
    try {
        append(replacement);
    } catch (const std::system_error&) {
        cutTo(from + end.size());
        seek(from);
        append(end);
        throw;
    }
}

void NewFile::cutTo(std::uint64_t size) noexcept {
    std::error_code ignored;
    resize_file(path_, size_ = size, ignored);
}

}  // namespace shortwave::util
