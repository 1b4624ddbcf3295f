#pragma once

#include "devices/run/session.hpp"

namespace shortwave {

// Finds a session's network radio again, following it if its address has changed.
class Locator {
public:
    explicit Locator(SessionContext& context) : context_(&context) {}

    // Updates the context's record of the radio. False if it did not answer.
    bool refresh(Session::Occasion occasion);
    // The same, but throws Unreachable.
    void require(Session::Occasion occasion);

private:
    SessionContext* context_;
    Clock::time_point lastBroadcast_;
    Clock::time_point awaySince_;
    bool lookedEverywhere_ = false;
    bool missedLastTime_ = false;
};

}  // namespace shortwave
