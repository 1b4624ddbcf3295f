#pragma once

#include <functional>

#include "transport/base/time.hpp"

namespace shortwave::test {

// Far beyond anything that a working driver needs, even on a machine that stalls.
inline constexpr Duration patience = 60s;

bool eventually(const std::function<bool()>& condition);
// For a promise of "within so long": a stall of the machine can spoil an attempt, but nothing can speed one up.
Duration bestOf(int attempts, Duration enough, const std::function<Duration()>& attempt);

}  // namespace shortwave::test
