#pragma once

#include <functional>
#include <thread>

namespace shortwave {

// A thread that takes none of the application's signals. Some systems keep only 15 letters of the name.
std::thread startThread(const char* name, std::function<void()> work);

}  // namespace shortwave
