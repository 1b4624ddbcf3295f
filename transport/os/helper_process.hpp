#pragma once

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>

#include "transport/base/pinned.hpp"

namespace shortwave {

// A program that nothing aimed at the application or its terminal reaches, and whose standard input is ours to write.
class HelperProcess : Pinned {
public:
    // Throws std::system_error.
    explicit HelperProcess(const std::filesystem::path& program);
    // Ends its input and waits for it.
    ~HelperProcess();

    // Never waits. Returns how many bytes were taken.
    [[nodiscard]] std::size_t send(std::span<const std::byte> bytes) const;
    bool hasEnded();

private:
    static constexpr std::chrono::milliseconds patience{2000};

    struct State;
    std::unique_ptr<State> state_;
};

// The helper's own end.

// Lets go of the application's files and folder. False if this program was not started as a HelperProcess.
bool becomeHelper();
// Waits this long for input, or without a limit for ever. Returns how many bytes came, or nothing if no more can.
std::optional<std::size_t> readHelperInput(std::span<std::byte> room, std::optional<std::chrono::milliseconds> wait);
bool helperHasInput();

}  // namespace shortwave
