#pragma once

namespace shortwave {

using NativeSocket = int;

}  // namespace shortwave
