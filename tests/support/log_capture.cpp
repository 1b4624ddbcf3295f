#include "tests/support/log_capture.hpp"

#include <gtest/gtest.h>

#include <SoapySDR/Logger.hpp>
#include <algorithm>
#include <cstdio>
#include <mutex>
#include <vector>

#include "tests/support/programs.hpp"
#include "tests/support/rig.hpp"

namespace shortwave::test {
namespace {

struct LogLine {
    SoapySDRLogLevel level;
    std::string text;
};

std::mutex logMutex;
std::vector<LogLine> logLines;

// The module hands its lines over on a thread that lasts until there are none left.
void awaitRelay() {
    const auto isRelay = [](const std::filesystem::directory_entry& task) {
        return contentOf(task.path() / "comm") == "shortwave-log\n";
    };
    eventually([&] { return std::none_of(std::filesystem::directory_iterator("/proc/self/task"), {}, isRelay); });
}

class LogKeeper : public testing::EmptyTestEventListener {
    void OnTestEnd(const testing::TestInfo& test) override {
        const std::scoped_lock lock(logMutex);
        for (const LogLine& line : logLines) {
            if (test.result()->Failed()) std::printf("logged: %s\n", line.text.c_str());
        }
        logLines.clear();
    }
};

}  // namespace

void captureLog() {
    SoapySDR::registerLogHandler([](SoapySDRLogLevel level, const char* text) {
        const std::scoped_lock lock(logMutex);
        logLines.push_back({level, text});
    });
    testing::UnitTest::GetInstance()->listeners().Append(new LogKeeper);
}

std::size_t logged(const std::string& text) {
    awaitRelay();
    const std::scoped_lock lock(logMutex);
    return std::count_if(logLines.begin(), logLines.end(),
                         [&](const LogLine& line) { return line.text.find(text) != std::string::npos; });
}

std::size_t warningsAndErrors() {
    awaitRelay();
    const std::scoped_lock lock(logMutex);
    return std::count_if(logLines.begin(), logLines.end(),
                         [](const LogLine& line) { return line.level <= SOAPY_SDR_WARNING; });
}

}  // namespace shortwave::test
