#include "tests/support/waiting.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <thread>

namespace shortwave::test {

bool eventually(const std::function<bool()>& condition) {
    for (const auto deadline = Clock::now() + patience; Clock::now() < deadline; std::this_thread::sleep_for(2ms)) {
        if (condition()) return true;
    }
    return false;
}

Duration bestOf(int attempts, Duration enough, const std::function<Duration()>& attempt) {
    Duration best = Duration::max();
    while (attempts-- > 0 && best > enough && !testing::Test::HasFailure()) best = std::min(best, attempt());
    return best;
}

}  // namespace shortwave::test
