#pragma once

#include "devices/search/registry.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave {

std::string explainSilence(const Found& radio);

// Finds an open network radio again, following it if its address has changed. The calls wait in the loop.
class Locator {
public:
    Locator(EventLoop& loop, Registry& registry, Found& radio) : loop_(&loop), registry_(&registry), radio_(&radio) {}

    // Updates the record of the radio. False if it did not answer.
    bool refresh(Occasion occasion);
    // The same, but throws Unreachable.
    void require(Occasion occasion);

private:
    // While it stays away, attempts alternate between its old address, in every form, and every interface.
    enum class Last { Found, MissedAtItsAddress, MissedEverywhere };

    std::optional<Found> ask(bool anywhere);
    // Among the answers: the radio at its own address, or else the only one that may be it at another.
    std::optional<Found> recognise(const std::vector<Found>& answers, bool anywhere);

    EventLoop* loop_;
    Registry* registry_;
    Found* radio_;
    Last last_ = Last::Found;
    // Radios like it that answered elsewhere sooner than it could have restarted.
    std::set<Address> suspectedTwins_;
    Clock::time_point lastBroadcast_;
    Clock::time_point awaySince_;
};

}  // namespace shortwave
