#pragma once

#include <fcntl.h>

namespace shortwave {

// A child of the application must not keep a radio's port or its only connection.
inline void closeOnExec(int descriptor) {
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

}  // namespace shortwave
