// In virtual time, for an amplifier of 100 W and a limit of 3.

#include "devices/hpsdr/swr_watch.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <optional>
#include <random>

namespace shortwave::test {
namespace {

hpsdr::Watts into(double swr, double watts) {
    return {watts, watts * std::pow((swr - 1) / (swr + 1), 2)};
}

Duration tripsAt(Duration period, const std::function<hpsdr::Watts(Duration)>& reading) {
    hpsdr::SwrWatch watch;
    for (Duration now{}; now < 60s; now += period) {
        if (watch.exceeds(3, 100, reading(now), now)) return now;
    }
    return Duration::max();
}

// Syllables of 150 ms, with a pitch.
double speechAt(Duration time) {
    const double seconds = toSeconds(time);
    return 100 * std::pow(std::max(std::sin(seconds * 21), 0.0) * (0.6 + 0.4 * std::sin(seconds * 790)), 2);
}

TEST(SwrWatch, ABadLoadTripsItSoon) {
    for (const Duration period : {1ms, 7ms, 20ms}) {
        const auto after = [&](hpsdr::Watts before, hpsdr::Watts then) {
            return tripsAt(period, [&](Duration now) { return now < 1s ? before : then; }) - 1s;
        };
        EXPECT_LE(after({}, into(3.2, 100)), 80ms);
        EXPECT_LE(after(into(1, 100), into(77, 12)), 180ms) << "also if the forward power collapses";
        EXPECT_LE(tripsAt(period, [](Duration now) { return into(10, speechAt(now)); }), 450ms);
    }
    EXPECT_LE(tripsAt(200ms, [](Duration) { return into(77, 100); }), 200ms);
}

TEST(SwrWatch, LowPowerTheStartOfABurstAndSpeechDoNot) {
    for (const Duration period : {1ms, 7ms, 20ms}) {
        EXPECT_EQ(tripsAt(period, [](Duration) { return into(77, 10); }), Duration::max());
        EXPECT_EQ(tripsAt(period, [](Duration) { return into(2.9, 100); }), Duration::max());
        EXPECT_EQ(tripsAt(period,
                          [](Duration now) {
                              if (now % 1s > 700ms) return hpsdr::Watts{};
                              return into(now % 1s < 25ms ? 77 : 1.2, 100);
                          }),
                  Duration::max());
        EXPECT_EQ(tripsAt(period,
                          [](Duration now) {
                              return hpsdr::Watts{speechAt(now), into(2.2, speechAt(now + 3ms)).reverse};
                          }),
                  Duration::max());
    }
}

}  // namespace
}  // namespace shortwave::test
