#include "Soapy/device/log_relay.hpp"

#include <SoapySDR/Logger.hpp>
#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "transport/base/log.hpp"
#include "transport/base/time.hpp"
#include "transport/os/process.hpp"
#include "transport/os/threads.hpp"

namespace shortwave::soapy {
namespace {

constexpr std::size_t mostLinesWaiting = 256;
// A handler that has not returned after this long is stuck.
constexpr Duration handlerPatience = 1s;

thread_local bool hasLogged = false;
thread_local bool isRelay = false;

class LogRelay {
public:
    void add(log::Level level, const std::string& message) {
        const std::scoped_lock lock(mutex_);
        if (lines_.size() == mostLinesWaiting) {
            ++dropped_;
            return;
        }
        lines_.push_back({level, message});
        if (busySince_) return;
        // It ends when there is nothing left, so that an idle module has no thread.
        startThread("shortwave-log", [this] { relay(); }).detach();
        busySince_ = Clock::now();
    }

    void flush() {
        std::unique_lock lock(mutex_);
        if (busySince_ && !isRelay)
            idle_.wait_until(lock, *busySince_ + handlerPatience, [this] { return !busySince_; });
    }

private:
    struct Line {
        log::Level level;
        std::string text;
    };

    static void show(const Line& line) noexcept try {
        constexpr std::array levels{SOAPY_SDR_DEBUG, SOAPY_SDR_INFO, SOAPY_SDR_WARNING, SOAPY_SDR_ERROR};
        SoapySDR::log(levels.at(static_cast<std::size_t>(line.level)), "shortwave: " + line.text);
    } catch (...) {
        // The handler failed, and there is nowhere else to report that.
    }

    void relay() {
        isRelay = true;
        std::unique_lock lock(mutex_);
        while (!lines_.empty()) {
            const Line line = std::move(lines_.front());
            lines_.pop_front();
            if (const std::size_t dropped = std::exchange(dropped_, 0))
                lines_.push_back(
                    {log::Level::Warning, fmt::format("{} messages were dropped while the log was blocked", dropped)});
            lock.unlock();
            show(line);
            lock.lock();
        }
        busySince_.reset();
        idle_.notify_all();
    }

    std::mutex mutex_;
    std::condition_variable idle_;
    std::deque<Line> lines_;
    std::size_t dropped_ = 0;
    std::optional<Clock::time_point> busySince_;
};

}  // namespace

void relayLogToSoapy() {
    log::setSink([](log::Level level, const std::string& message) {
        hasLogged = true;
        processWide<LogRelay>().add(level, message);
    });
}

void flushLog() {
    hasLogged = false;
    processWide<LogRelay>().flush();
}

void flushOwnLog() {
    if (hasLogged) flushLog();
}

}  // namespace shortwave::soapy
