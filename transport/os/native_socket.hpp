#pragma once

#include <cstdint>

namespace shortwave {

#ifdef _WIN32
using NativeSocket = std::uintptr_t;
#else
using NativeSocket = int;
#endif

}  // namespace shortwave
