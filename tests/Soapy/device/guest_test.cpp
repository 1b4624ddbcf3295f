// The module lives in other people's processes.

#include <sys/wait.h>

#include <SoapySDR/Logger.hpp>
#include <future>

#include "tests/support/programs.hpp"
#include "tests/support/streams.hpp"

namespace shortwave::test {
namespace {

TEST(Guest, ItsThreadsHaveNamesAndTakeNoSignal) {
    Rig rig("hermeslite2");
    const Reader reader(rig.open());
    int found = 0;
    for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
        if (contentOf(task.path() / "comm") != "shortwave-radio\n") continue;
        ++found;
        const std::string status = contentOf(task.path() / "status");
        const auto blocked = std::stoull(status.substr(status.find("SigBlk:") + 7), nullptr, 16);
        for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGUSR1, SIGCHLD})
            EXPECT_TRUE(bitOf(blocked, signal - 1)) << signal;
    }
    EXPECT_EQ(found, 1);
}

TEST(Guest, ASignalHandlerMayDeactivate) {
    Rig rig("hermeslite2");
    const Background program("shortwave-tester handler " + rig.arguments());
    ASSERT_TRUE(rig.comesOnAir());
    program.signal(SIGINT);
    int status = -1;
    ASSERT_TRUE(eventually([&] { return waitpid(program.id(), &status, WNOHANG) != 0; }));
    EXPECT_EQ(status, 0);
    EXPECT_EQ(rig.fact("keyed"), 0);
}

SoapySDR::Device* loggingDevice = nullptr;
std::atomic<int> handlerCalls = 0;
std::atomic<bool> handlerBlocks = true;

TEST(Guest, ALogHandlerMayBlockOrCallTheDevice) {
    Rig rig("hermeslite2");
    loggingDevice = &rig.open("tx_timeout_s=0.3");
    SoapySDR::registerLogHandler([](SoapySDRLogLevel, const char*) {
        loggingDevice->getFrequency(rx, 0);
        ++handlerCalls;
        while (handlerBlocks) std::this_thread::sleep_for(1ms);
    });
    rig->setFrequency(rx, 0, 1e9);
    EXPECT_TRUE(eventually([] { return handlerCalls == 1; }));
    rig->setFrequency(tx, 0, 7.1e6);
    {
        Writer writer(*rig);
        const Carrier stuck(writer);
        EXPECT_LT(rig.onAir(0).size(), 0.35 * writer.rate());
        const double commands = rig.fact("commands");
        EXPECT_TRUE(eventually([&] { return rig.fact("commands") > commands + 100; }));
    }
    handlerBlocks = false;
    EXPECT_TRUE(eventually([] { return handlerCalls == 2; })) << "the line that had to wait";
    rig.close();
    captureLog();
}

TEST(Guest, AForkedChildLeavesAtOnceAndNeitherDisturbsNorHoldsTheRadio) {
    for (const char* model : {"netsdr", "hermeslite2"}) {
        Rig rig(model);
        rig.setCounting();
        SoapySDR::Device& device = rig.open();
        std::optional<Reader> reader(std::in_place, device);
        const pid_t child = fork();
        if (child == 0) {
            alarm(20);
            device.setFrequency(rx, 0, 1e6);
            const bool refused = reader->read().code == SOAPY_SDR_STREAM_ERROR;
            reader.reset();
            rig.close();
            raise(refused ? SIGSTOP : SIGKILL);
            _exit(0);
        }
        int status = 0;
        ASSERT_EQ(waitpid(child, &status, WUNTRACED), child);
        ASSERT_TRUE(WIFSTOPPED(status));
        CountAudit audit = reader->audit();
        reader->feed(audit, 200ms);
        EXPECT_THAT(audit.gaps, testing::IsEmpty());
        reader.reset();
        rig.close();
        EXPECT_GT(Reader(rig.open()).next().code, 0) << "with the child still there";
        kill(child, SIGKILL);
        waitpid(child, nullptr, 0);
    }
}

TEST(Guest, AHugeStreamIsRefusedAndOddCallsAreUnderstood) {
    Rig rig("saturn");
    SoapySDR::Device& device = rig.open();
    EXPECT_THAT(failureOf([&] {
                    device.setupStream(rx, "CF32", {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {{"buffer_ms", "10000"}});
                }),
                testing::AllOf(HasSubstr("buffer_ms=10000"), HasSubstr("1 GiB"), HasSubstr("at most 4186")));
    device.setFrequency(rx, 0, "rf", 14e6);
    device.setFrequency(rx, 0, "BB", 1e3);
    EXPECT_EQ(device.getFrequency(rx, 0, "Rf"), 14e6);
    EXPECT_EQ(logged("component 'BB'"), 1);

    const Reader reader(device, {0, 1});
    Samples second(1024);
    const std::array<void*, 2> buffers{nullptr, second.data()};
    Chunk chunk;
    ASSERT_TRUE(eventually(
        [&] { return device.readStream(reader.handle, buffers.data(), 1024, chunk.flags, chunk.time) > 0; }));
    EXPECT_NE(second.front(), Sample{});
}

TEST(Guest, ADecimalCommaInADeviceStringIsRefused) {
    Rig rig("hermeslite2");
    EXPECT_THAT(failureOf([&] { rig.open("tx_timeout_s=0,5"); }), HasSubstr("write 1.5"));
    rig.open();
    EXPECT_THAT(failureOf([&] { const Reader reader(*rig, {0}, "latency_ms=0,5"); }), HasSubstr("stray '5'"));
}

TEST(Guest, ARadioIsRunOnceHoweverItIsNamed) {
    Rig rig("hpsdr1/hermes", {.answersNoSearch = true});
    SoapySDR::Device& first = rig.open("protocol=hpsdr1,model=hermes,ppm=1");
    DeviceOwner second = makeDevice(rig.arguments() + ",protocol=hpsdr1,model=hermes,ppm=2");
    EXPECT_EQ(second.get(), &first);
    EXPECT_EQ(logged("already open"), 1);
    rig.close();
    EXPECT_GT(Reader(*second).next().code, 0);
    second.reset();
    EXPECT_EQ(rig.open("protocol=hpsdr1,model=hermes,ppm=2").readSetting("ppm"), "2");
}

}  // namespace
}  // namespace shortwave::test
