#pragma once

#include <atomic>
#include <thread>

#include "tests/support/programs.hpp"

namespace shortwave::test {

// A link to another host that holds every IP packet back, as a VPN does.
class SlowCable : Pinned {
public:
    SlowCable(const std::string& ours, OtherHost& far, const std::string& theirs, Duration roundTrip);
    ~SlowCable();

private:
    void carry(Duration oneWay);

    OtherHost middle_;
    std::vector<sim::Descriptor> ends_;
    std::atomic<bool> cut_ = false;
    std::thread thread_;
};

}  // namespace shortwave::test
