// Puts the tests into a private network namespace, with only the built module in SoapySDR's sight.

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <span>

#include "tests/support/log_capture.hpp"
#include "tools/sim/usb_host.hpp"

namespace {

void restartIsolated(std::span<char*> arguments) {
    // The preload lets the real libusb see emulated devices.
    setenv("LD_PRELOAD", "libumockdev-preload.so.0", 1);
    std::string isolate = SHORTWAVE_SOURCE_DIR "/tools/isolate";
    std::vector<char*> command{isolate.data()};
    command.insert(command.end(), arguments.begin(), arguments.end());
    command.push_back(nullptr);
    setenv("SHORTWAVE_TESTS_RESTARTED", "1", 1);
    execv(command[0], command.data());
}

}  // namespace

int main(int count, char** arguments) try {
    if (std::getenv("SHORTWAVE_TESTS_RESTARTED") == nullptr) {
        restartIsolated({arguments, static_cast<std::size_t>(count)});
        std::perror("cannot run tools/isolate");
        return 1;
    }
    const shortwave::sim::DummyFirmware firmware;
    setenv("XDG_DATA_HOME", firmware.dataHome().c_str(), 1);
    setenv("SOAPY_SDR_ROOT", firmware.dataHome().c_str(), 1);
    const char* const module = std::getenv("SHORTWAVE_TEST_MODULE");
    setenv("SOAPY_SDR_PLUGIN_PATH",
           (SHORTWAVE_BINARY_DIR "/" + std::string(module != nullptr ? module : "module")).c_str(), 1);
    const char* const path = std::getenv("PATH");
    setenv("PATH",
           (SHORTWAVE_BINARY_DIR "/bin:" + std::string(path != nullptr ? path : "") + ":/usr/sbin:/sbin").c_str(), 1);
    testing::InitGoogleTest(&count, arguments);
    shortwave::test::captureLog();
    return RUN_ALL_TESTS();
} catch (const std::exception& error) {
    std::fprintf(stderr, "cannot set the tests up: %s\n", error.what());
    return 1;
}
