#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "transport/base/bytes.hpp"
#include "transport/os/process.hpp"

namespace shortwave {

// Of the module or program that this is part of.
const std::filesystem::path& folderOfThisCode();

// A program in a process group of its own, with all signals blocked, whose standard input is a socket of messages.
class HelperProcess : Pinned {
public:
    // Throws std::system_error.
    explicit HelperProcess(const std::filesystem::path& program);
    // Ends its input and waits for it.
    ~HelperProcess();

    // Never waits. False if the message could not be sent.
    [[nodiscard]] bool send(std::span<const std::byte> message) const;
    bool hasEnded();

private:
    int socket_ = -1;
    // 0 once it has been reaped.
    int process_ = 0;
    std::optional<KeptFromChildren> kept_;
};

}  // namespace shortwave
