// From the wire to the application's buffer and back, short of SoapySDR's library, so that it runs on every system.

#include <gmock/gmock.h>

#include "Soapy/device/controls.hpp"
#include "Soapy/streams/receive_stream.hpp"
#include "Soapy/streams/transmit_stream.hpp"
#include "devices/catalog.hpp"
#include "tests/support/waiting.hpp"
#include "tools/bench/count_audit.hpp"
#include "tools/sim/emulator.hpp"

namespace shortwave::test {
namespace {

class EndToEnd : public testing::TestWithParam<const char*> {
protected:
    ~EndToEnd() override {
        radio->shutDown();
        EXPECT_THAT(emulator.with([](sim::World& world) { return world.violations; }), testing::IsEmpty());
    }

    bool activate(soapy::Stream& stream) {
        Wanted& wanted = controls.wanted();
        stream.activate(wanted, {});
        controls.planRates();
        ++wanted.revision;
        stream.follow(wanted);
        radio->apply(wanted);
        return radio->await(wanted.revision);
    }

    sim::Emulator emulator{{.model = GetParam(), .counting = true}};
    std::unique_ptr<Radio> radio =
        openRadio(chooseRadio({.address = Endpoint{localHost}, .protocol = emulator.model().protocol}, {}), {});
    soapy::Controls controls{*radio};
};

INSTANTIATE_TEST_SUITE_P(On, EndToEnd, testing::Values("hermeslite2", "saturn", "netsdr", "tangerine"));

TEST_P(EndToEnd, TheCountingPatternArrivesExactly) {
    soapy::ReceiveStream stream({{0}, HostFormat::Cf32, false}, *radio, {});
    ASSERT_TRUE(activate(stream));
    const double rate = controls.wanted().tuning.receivers[0].streamRate;
    bench::CountAudit audit(rate, {0});
    std::vector<Sample> samples(1024);
    void* const buffer = samples.data();
    EXPECT_TRUE(eventually([&] {
        for (soapy::StreamResult read; (read = stream.read(&buffer, samples.size(), 10ms)).code != SOAPY_SDR_TIMEOUT;) {
            if (read.code == SOAPY_SDR_OVERFLOW) audit.overflow();
            const std::span<const Sample> got = std::span(samples).first(std::max(read.code, 0));
            if (!got.empty()) audit.samples(read.time.count(), {&got, 1});
            if (static_cast<double>(audit.delivered) > rate) return true;
        }
        return false;
    }));
    EXPECT_EQ(audit.problem, "");
}

class EndToEndBurst : public EndToEnd {};
INSTANTIATE_TEST_SUITE_P(On, EndToEndBurst, testing::Values("hermeslite2", "saturn"));

TEST_P(EndToEndBurst, KeysSendsAndUnkeys) {
    controls.setFrequency({true, 0}, 7.1e6);
    soapy::TransmitStream stream({{0}, HostFormat::Cf32, false}, *radio,
                                 controls.wanted().tuning.transmitter.streamRate);
    ASSERT_TRUE(activate(stream));
    const std::vector<Sample> burst(4800, 0.5F);
    const void* const buffer = burst.data();
    ASSERT_EQ(stream.write(&buffer, {.count = burst.size(), .endsBurst = true, .whole = true}, 1s), 4800);
    const auto keyings = [&] {
        return emulator.with([](sim::World& world) { return world.transmitter.transmissions; });
    };
    ASSERT_TRUE(eventually([&] { return !keyings().empty() && emulator.fact("keyed") == 0; }));
    EXPECT_TRUE(std::ranges::any_of(keyings().front().samples, [](Sample sample) { return std::abs(sample) > 0; }));
}

}  // namespace
}  // namespace shortwave::test
