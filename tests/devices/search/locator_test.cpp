#include "devices/search/locator.hpp"

#include "devices/search/search.hpp"
#include "tests/support/rig.hpp"

namespace shortwave::test {
namespace {

TEST(Locator, TheTimeThatARadioWasAwayIsNotTakenForItsRoundTrip) {
    SKIP_UNLESS_ISOLATED();
    Rig rig("hermeslite2");
    Found radio = search({.address = Endpoint{localHost}}).at(0);
    const Duration before = radio.roundTrip;
    EventLoop loop;
    Locator locator(loop, Registry::ofThisProcess(), radio);
    rig.setCable(false);
    for (int look = 0; look < 2; ++look) ASSERT_FALSE(locator.refresh(Occasion::Recovery));
    rig.setCable(true);
    // It comes back between the first probe of a look and the last.
    rig.radio.with([](World& world) { world.commandsToLose = 1; });
    ASSERT_TRUE(eventually([&] { return locator.refresh(Occasion::Recovery); }));
    EXPECT_LE(radio.roundTrip, before);
}

}  // namespace
}  // namespace shortwave::test
