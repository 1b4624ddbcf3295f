#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

#include "transport/base/pinned.hpp"

namespace shortwave::util {

// A file that was not there before. Nothing is buffered, so the program's death loses nothing. It is removed again
// unless it is kept. Failures throw, with the path and the cause.
class NewFile : Pinned {
public:
    explicit NewFile(std::filesystem::path path);
    ~NewFile();

    void keep() { kept_ = true; }
    [[nodiscard]] std::uint64_t size() const { return size_; }
    void append(std::string_view bytes);
    // In one write, in place of `end`, which is back if that fails.
    void replaceEnd(std::string_view end, std::string_view replacement);
    // After a failure.
    void cutTo(std::uint64_t size) noexcept;

private:
    void seek(std::uint64_t position);

    std::filesystem::path path_;
    std::unique_ptr<std::FILE, void (*)(std::FILE*)> file_;
    std::uint64_t size_ = 0;
    bool kept_ = false;
};

}  // namespace shortwave::util
