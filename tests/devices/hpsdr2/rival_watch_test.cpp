// Time is counted in microphone packets, 750 a second.

#include "devices/hpsdr2/rival_watch.hpp"

#include <gtest/gtest.h>

namespace shortwave::test {
namespace {

// Of every `period` packets, `lost` do not come.
bool showsAfterLosing(std::int64_t lost, std::int64_t period) {
    hpsdr2::RivalWatch watch(true);
    for (std::int64_t index = 0; index < 3000; ++index) {
        if (index % period >= lost) watch.noteMicrophone(index, false);
    }
    return watch.shows();
}

TEST(RivalWatch, LongGapsAgainAndAgainAreARivalAndOrdinaryLossIsNot) {
    EXPECT_TRUE(showsAfterLosing(30, 75));
    EXPECT_FALSE(showsAfterLosing(3, 20));
    EXPECT_FALSE(showsAfterLosing(100, 700));
}

TEST(RivalWatch, SamplesThatWeDidNotAskForAreOneUntilTheyEnd) {
    hpsdr2::RivalWatch watch(false);
    watch.notePlan(0b01);
    watch.noteCaughtUp();
    watch.noteSamples(1);
    EXPECT_FALSE(watch.shows()) << "it may only just have been switched off";
    watch.noteMicrophone(1000, false);
    watch.noteSamples(0);
    EXPECT_FALSE(watch.shows());
    watch.noteSamples(1);
    EXPECT_TRUE(watch.shows());
    watch.noteMicrophone(2000, false);
    EXPECT_FALSE(watch.shows());
}

TEST(RivalWatch, WhatWaitedInTheSocketsWhileWeWereStalledIsNone) {
    hpsdr2::RivalWatch watch(false);
    watch.notePlan(0b01);
    watch.noteMicrophone(1000, false);
    watch.noteSamples(1);
    watch.noteCaughtUp();
    watch.noteMicrophone(1010, false);
    watch.noteSamples(1);
    EXPECT_FALSE(watch.shows());
}

}  // namespace
}  // namespace shortwave::test
