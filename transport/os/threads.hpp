#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <thread>

#include "transport/base/pinned.hpp"

namespace shortwave {

// A thread that takes none of the application's signals. The name must outlive it.
std::thread startThread(const char* name, std::function<void()> work);
// Asks for the calling thread to run ahead of ordinary ones, or no longer. The system may refuse.
void setThreadUrgent(bool urgent);

// Meanwhile this thread takes no signals, nor ever will one that it starts.
class SignalsBlocked : Pinned {
public:
    SignalsBlocked();
    ~SignalsBlocked();

private:
    // Room for any system's mask.
    [[maybe_unused]] std::array<std::uint64_t, 16> before_{};
};

}  // namespace shortwave
