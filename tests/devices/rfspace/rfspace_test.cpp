// What the RFspace radios have beyond the contract.

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"

namespace shortwave::test {
namespace {

TEST(Rfspace, RepliesMayComeAByteAtATimeOrBehindUnsolicitedMessages) {
    for (const sim::Quirks& quirks : {sim::Quirks{.repliesByteByByte = true}, sim::Quirks{.chatters = true}}) {
        Rig rig("netsdr", quirks);
        EXPECT_EQ(rig.open().getHardwareInfo()["firmware"], "1.04");
        rig->setSampleRate(rx, 0, 250000);
        Reader reader(*rig);
        EXPECT_TRUE(reader.hears(7.11e6, -40));
        EXPECT_EQ(reader.rate(), 250000);
        EXPECT_EQ(rig->getFrequency(rx, 0), 7.1e6);
    }
}

class OptionalItem : public testing::TestWithParam<unsigned> {};

TEST_P(OptionalItem, MayBeRefused) {
    Rig rig("netsdr", {.refusedItems = {GetParam()}});
    EXPECT_TRUE(Reader(rig.open()).hears(7.11e6, -40));
}

INSTANTIATE_TEST_SUITE_P(Rfspace, OptionalItem,
                         testing::Values(0x02, 0x03, 0x04, 0x05, 0x09, 0x0A, 0x19, 0x22, 0x23, 0x38, 0x44, 0x8A, 0xB6,
                                         0xC4, 0xC5));

TEST(Rfspace, AConnectionClosedInMidRequestOrABootLoaderIsNamed) {
    EXPECT_THAT(failureOf([] { Rig("netsdr", {.hangsUpOnItem = 0x0004}).open(); }), HasSubstr("closed the connection"));
    EXPECT_THAT(failureOf([] { Rig("netsdr", {.inBootLoader = true}).open(); }), HasSubstr("is in its boot loader"));
    Rig rig("netsdr", {.hangsUpOnItem = 0x00B8});
    EXPECT_NE(failureOf([&] { Reader{rig.open()}; }), "");
    EXPECT_EQ(logged("closed the connection"), 1);
}

TEST(Rfspace, SearchingTakesNoConnectionAndAnAddressNeedsNoSearch) {
    {
        Rig rig("netsdr");
        EXPECT_EQ(findDevices(rig.arguments()).size(), 1);
        EXPECT_EQ(rig.fact("connections"), 0);
    }
    Rig rig(sim::Config{.model = "cloudiq", .port = 50123, .quirks = {.answersNoSearch = true}});
    EXPECT_EQ(findDevices(rig.arguments()).at(0).at("addr"), "127.0.0.1:50123");
    EXPECT_TRUE(Reader(rig.open()).hears(7.11e6, -40));
}

TEST(Rfspace, ASecondRadioIsRedirectedAndBothAreLeftAsOtherProgramsExpect) {
    Rig first(sim::Config{.model = "netsdr", .counting = true});
    Rig second(sim::Config{.model = "netsdr", .address = {0x7F000002}, .unit = 2, .counting = true});
    {
        Reader one(first.open());
        Reader two(second.open("small_packets=true,phase_trim=20"), {0, 1});
        EXPECT_EQ(first.fact("destination_port"), 0);
        EXPECT_NE(second.fact("destination_port"), 0);
        EXPECT_EQ(second.fact("small_packets"), 1);
        for (Reader* reader : {&one, &two}) {
            CountAudit audit = reader->audit();
            reader->feed(audit, 100ms);
            EXPECT_THAT(audit.gaps, testing::IsEmpty());
        }
        EXPECT_TRUE(eventually([&] { return first.fact("keep_alives") > 3; }));
    }
    const double keepAlives = first.fact("keep_alives");
    EXPECT_TRUE(eventually([&] { return first.fact("keep_alives") > keepAlives; })) << "also while idle";
    second.close();
    for (const char* fact : {"destination_port", "small_packets", "channel_mode", "running", "permanent_writes"})
        EXPECT_EQ(second.fact(fact), 0) << fact;
    EXPECT_TRUE(second.reaches("connected", 0));
}

TEST(Rfspace, EveryLegalRateIsExactAndTheSampleSizeFollowsIt) {
    Rig rig("netsdr");
    rig.open();
    const auto bitsAt = [&](double rate, const Channels& channels) {
        rig->setSampleRate(rx, 0, std::round(rate));
        const Reader reader(*rig, channels);
        EXPECT_EQ(reader.rate(), rate);
        EXPECT_EQ(rig.fact("rate"), rate);
        return rig.fact("bits");
    };
    EXPECT_EQ(bitsAt(80e6 / 2492, {0}), 24);
    EXPECT_EQ(bitsAt(80e6 / 60, {0}), 24);
    EXPECT_EQ(bitsAt(80e6 / 56, {0}), 16);
    EXPECT_EQ(bitsAt(80e6 / 120, {0, 1}), 24);
    EXPECT_EQ(bitsAt(80e6 / 80, {0, 1}), 16);
    rig->writeSetting("bits", "16");
    EXPECT_EQ(bitsAt(100000, {0}), 16);
    rig->writeSetting("bits", "24");
    EXPECT_EQ(rig->listSampleRates(rx, 0).back(), 80e6 / 60);
}

TEST(Rfspace, TheRateThatTheRadioAdoptsIsTheOneReported) {
    Rig rig("netsdr", {.fixedRate = 125000});
    Reader reader(rig.open());
    EXPECT_EQ(reader.rate(), 125000);
    EXPECT_TRUE(reader.hears(7.11e6, -40));
}

TEST(Rfspace, AnAfedriHasItsOwnClock) {
    Rig rig("afedri");
    EXPECT_EQ(rig.open().getMasterClockRate(), 79998123);
    EXPECT_EQ(rig->getSampleRate(rx, 0), 79998123.0 / 800);
}

TEST(Rfspace, AllSevenChannelModesAndTheTrims) {
    Rig rig("netsdr", {.secondConverter = true});
    rig.setAir({{7.105e6, -40, "ANT1"}, {7.105e6, -46, "RX2"}, {21.005e6, -50, "ANT1"}});
    EXPECT_EQ(rig.open().getHardwareInfo()["options"], "X2");
    const auto levels = [&](const std::vector<std::string>& antennas, const char* combine, double mode) {
        rig->writeSetting("combine", combine);
        for (std::size_t channel = 0; channel < antennas.size(); ++channel)
            rig->setAntenna(rx, channel, antennas[channel]);
        Reader reader(*rig, antennas.size() == 1 ? Channels{0} : Channels{0, 1});
        EXPECT_EQ(rig.fact("channel_mode"), mode);
        std::vector<long> heard;
        for (const Samples& channel : reader.collect(2048).channels)
            heard.push_back(std::lround(levelAt(channel, reader.rate(), 5000)));
        return heard;
    };
    EXPECT_THAT(levels({"ANT1"}, "off", 0), ElementsAre(-40));
    EXPECT_THAT(levels({"RX2"}, "off", 1), ElementsAre(-46));
    EXPECT_THAT(levels({"RX2", "RX2"}, "off", 5), ElementsAre(-46, -46));
    EXPECT_THAT(levels({"ANT1", "RX2"}, "off", 6), ElementsAre(-40, -46));
    EXPECT_THAT(levels({"RX2", "ANT1"}, "off", 6), ElementsAre(-46, -40));
    // The second input is 60 degrees on and 6 dB down; the trims undo that, so that the difference is a null.
    rig->writeSetting("phase_trim", "-60");
    rig->writeSetting("scale_trim", "1.995");
    EXPECT_THAT(levels({"ANT1"}, "sum", 2), ElementsAre(-40));
    EXPECT_THAT(levels({"ANT1"}, "difference", 3), ElementsAre(testing::Lt(-90)));
    rig->writeSetting("scale_trim", "1");
    rig->setFrequency(rx, 1, 21e6);
    EXPECT_THAT(levels({"ANT1", "ANT1"}, "off", 4), ElementsAre(-40, -50)) << "the preselector must pass both";
}

TEST(Rfspace, RangesConverterGainsAndSwitches) {
    Rig rig("netsdr", {.downConverter = true});
    rig.setAir({{145.005e6, -40}});
    rig.open("dither=true,pulse_output=rate").setFrequency(rx, 0, 145e6);
    EXPECT_EQ(rig->getHardwareInfo()["bands"], "0-34 MHz, 140-150 MHz");
    EXPECT_THAT(rig->listGains(rx, 0), ElementsAre("ATT", "ADC", "LNA", "MIXER", "IF"));
    Reader reader(*rig);
    EXPECT_TRUE(reader.hears(145.005e6, -40));
    rig->setGainMode(rx, 0, true);
    rig->setGain(rx, 0, "MIXER", 13);
    rig->setFrequency(rx, 0, 100e6);
    EXPECT_EQ(rig->getFrequency(rx, 0), 140e6);
    rig->writeSetting("filter", "7-10");
    for (const auto& [name, value] : sim::Facts{
             {"converter.agc", 1}, {"converter.mixer", 13}, {"dither", 1}, {"pulse_output", 3}, {"preselector", 6}})
        EXPECT_TRUE(rig.reaches(name, value)) << name;
}

TEST(Rfspace, TheSerialPortPassesBytesBothWays) {
    Rig rig("netsdr");
    EXPECT_THAT(rig.open().listUARTs(), ElementsAre("RS232"));
    const std::string text(700, 'Q');
    rig->writeUART("RS232:19200,8E1", text);
    std::string echo;
    EXPECT_TRUE(eventually([&] { return (echo += rig->readUART("RS232", 100000)) == text; }));
    EXPECT_EQ(rig.fact("serial.baud"), 19200);
    EXPECT_EQ(rig.fact("serial.parity"), 2);
    rig->writeUART("RS232:fast", "x");
    EXPECT_EQ(logged("as in 9600,8N1"), 1);
    rig.close();
    EXPECT_EQ(rig.fact("serial.baud"), 0);
}

TEST(Rfspace, WidebandBesideIqIsRefusedAndTheFirstStreamGoesOn) {
    Rig rig("netsdr");
    Reader reader(rig.open("aux=true"));
    EXPECT_NE(failureOf([&] { Reader(*rig, {2}, "", "F32"); }), "");
    EXPECT_EQ(logged("not both at once"), 1);
    EXPECT_TRUE(reader.hears(7.11e6, -40));
}

ROW_SUITE(Captures, row.is("rfspace/netsdr") || row.is("rfspace/sdr"));

void expectCapture(const Chunk& capture, std::size_t size) {
    EXPECT_EQ(capture.code, 0);
    ASSERT_EQ(capture.channels[0].size(), size);
    CountAudit audit(1, {0});
    audit.samples(0, std::vector{std::span<const Sample>(capture.channels[0])});
    EXPECT_EQ(audit.problem, "");
}

TEST_P(Captures, EachBlockEndsABurst) {
    rig.setCounting();
    Reader reader(open("capture=blocks,capture_blocks=3"));
    for (int capture = 0; capture < 3; ++capture) expectCapture(reader.burst(), 6144);

    rig->writeSetting("capture", "once");
    for (int activation = 0; activation < 2; ++activation) {
        expectCapture(reader.burst(), 6144);
        EXPECT_TRUE(rig.reaches("running", 0));
        EXPECT_EQ(reader.read().code, SOAPY_SDR_TIMEOUT);
        reader.stop();
        reader.start();
    }
}

TEST_P(Captures, NothingComesUntilTheTrigger) {
    rig.setCounting();
    Reader reader(open("capture=triggered,capture_blocks=2"));
    for (int trigger = 0; trigger < 2; ++trigger) {
        EXPECT_EQ(reader.read(1024, 300000).code, SOAPY_SDR_TIMEOUT);
        rig.radio.with([](World& world) { world.panel.trigger = true; });
        const std::size_t first = reader.collect(1000).channels[0].size();
        rig.radio.with([](World& world) { world.panel.trigger = false; });
        const Chunk rest = reader.burst();
        expectCapture(rest, row.onUsb() ? 4096 - first : rest.channels[0].size());
    }
    EXPECT_EQ(rig.sensor("connected"), 1);
}

TEST(Rfspace, CapturesMayEachBeNumberedFromZeroAndLosePackets) {
    Rig rig(sim::Config{.model = "netsdr", .counting = true, .quirks = {.numbersEachCapture = true}});
    Reader reader(rig.open("capture=blocks,capture_blocks=2"));
    for (int capture = 0; capture < 3; ++capture) expectCapture(reader.burst(), 4096);
    rig.radio.inject({Fault::Kind::Drop, 2});
    ASSERT_TRUE(eventually([&] { return reader.burst().code == SOAPY_SDR_OVERFLOW; }));
    expectCapture(reader.burst(), 4096);
    EXPECT_EQ(rig.sensor("lost_samples"), 512);
}

}  // namespace
}  // namespace shortwave::test
