#include "devices/transmit/host_keying.hpp"

#include <gtest/gtest.h>

namespace shortwave::test {
namespace {

TEST(HostKeying, OnlyTheApplicationsOwnLongPauseRestartsTheCount) {
    const HostKeying::Times times{100ms, 300ms};
    HostKeying keys;
    Clock::time_point now(1h);
    const auto hold = [&](HostKeys wanted, bool allowed, Duration length) {
        keys.follow(wanted, times);
        keys.advance(allowed, now);
        keys.advance(allowed, now += length);
    };
    hold({.key = true}, true, 10s);
    hold({.key = true}, false, 1s);
    hold({.key = true}, true, 10s);
    EXPECT_EQ(keys.keyedFor(), 21s);
    hold({}, true, 200ms);
    hold({.dot = true}, true, 800ms);
    EXPECT_EQ(keys.keyedFor(), 22s);
    hold({}, true, 400ms);
    hold({.key = true}, true, 1s);
    EXPECT_EQ(keys.keyedFor(), 1s);
}

}  // namespace
}  // namespace shortwave::test
