#pragma once

#include <functional>
#include <thread>

namespace shortwave {

// A thread that takes none of the application's signals. Some systems keep only 15 letters of the name.
std::thread startThread(const char* name, std::function<void()> work);
// For a library call that starts threads of its own, which then take no signals either.
void withoutSignals(const std::function<void()>& call);
// Asks for the calling thread to run ahead of ordinary ones, or no longer. The system may refuse.
void setThreadUrgent(bool urgent);

}  // namespace shortwave
