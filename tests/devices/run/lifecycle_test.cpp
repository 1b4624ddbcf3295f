// In virtual time, against a radio that fails at random.

#include "devices/run/lifecycle.hpp"

#include <gtest/gtest.h>

#include <random>

namespace shortwave::test {
namespace {

class Life {
public:
    using Action = Lifecycle::Action;
    using Event = Lifecycle::Event;
    using State = Lifecycle::State;

    explicit Life(unsigned seed) : random_(seed) {}

    // Whatever may happen next. `healthy` keeps the radio and the application from making trouble.
    void stir(bool healthy) {
        const auto what = healthy ? 99 : random_() % 12;
        if (life.unkeying() && (healthy || what < 8)) {
            keyed = false;
            return give(Event::Unkeyed, healthy);
        }
        if (what < 3 && !life.unkeying()) {
            needed = what != 0;
            answered = false;
            relaysWait_ = what == 2;
            return give(std::array{Event::Unneeded, Event::Needed, Event::NeededWithRelays}.at(what), healthy);
        }
        if (what == 3 && life.state() == State::Running) keyed = true;
        if (what == 4 && life.state() == State::Running) return give(Event::RestartAsked, healthy);
        if ((what == 5 || what == 8) && (running || life.state() == State::Idle))
            return give(what == 5 ? Event::Silent : Event::Refused, healthy);
        if (!life.due()) return;
        now_ = *life.due();
        give(Event::Due, healthy);
    }

    void give(Event first, bool healthy) {
        int steps = 0;
        for (std::optional event = first; event;) {
            ASSERT_LT(++steps, 100);
            const auto step = life.handle(*event, {now_, keyed, false});
            answered = answered || step.verdict != Lifecycle::Verdict::None;
            failed = step.verdict == Lifecycle::Verdict::Failed ||
                     (failed && *event != Event::Needed && *event != Event::NeededWithRelays);
            event = perform(step.action, healthy);
        }
        ASSERT_LT(life.state(), State::Starting) << "it rests in the middle of an action";
        ASSERT_EQ(running, life.state() == State::Running || life.unkeying());
    }

    Lifecycle life;
    bool needed = false;
    bool answered = true;
    bool failed = false;
    bool running = false;
    bool keyed = false;

private:
    std::optional<Event> perform(Action action, bool healthy) {
        if (action == Action::Abandon || action == Action::Leave) running = false;
        if (action == Action::None || action >= Action::Unkey) return std::nullopt;
        const bool starts = action == Action::Start || action == Action::Recover;
        EXPECT_EQ(running, !starts && action != Action::Reconnect);
        EXPECT_TRUE(needed || !starts) << "started unasked";
        const bool movesRelays = std::exchange(relaysWait_, false);
        EXPECT_FALSE(keyed &&
                     (action == Action::Restart || action == Action::Stop || (action == Action::Update && movesRelays)))
            << "under RF";
        now_ += std::chrono::milliseconds(random_() % 900);
        if (!healthy && random_() % 3 == 0)
            return std::array{Event::Silent, Event::Refused, Event::Corrected}.at(random_() % 3);
        if (action == Action::Update) return !healthy && random_() % 4 == 0 ? Event::RestartAsked : Event::Done;
        keyed = false;
        running = starts || action == Action::Restart;
        return Event::Done;
    }

    std::minstd_rand random_;
    Clock::time_point now_{1h};
    bool relaysWait_ = false;
};

TEST(Lifecycle, AfterAnyOrderOfEventsAHealthyRadioIsWhereItShouldBe) {
    for (unsigned seed = 1; seed <= 3000 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Life radio(seed);
        for (unsigned step = 0; step < seed % 60; ++step) radio.stir(false);
        for (int step = 0; step < 5; ++step) radio.stir(true);
        EXPECT_TRUE(radio.answered) << "the application is still waiting";
        EXPECT_EQ(radio.running, radio.needed && !radio.failed);
        EXPECT_TRUE(radio.running || !radio.keyed) << "it is still owed its unkey";
        radio.give(Life::Event::Close, true);
        radio.stir(true);
        radio.give(Life::Event::Close, true);
        EXPECT_EQ(radio.life.state(), Life::State::Closed);
    }
}

}  // namespace
}  // namespace shortwave::test
