#include "transport/base/log.hpp"

#include <atomic>

namespace shortwave::log {
namespace {
std::atomic<Sink> currentSink{nullptr};
}

void setSink(Sink sink) {
    currentSink = sink;
}

void write(Level level, const std::string& message) noexcept {
    try {
        if (const Sink sink = currentSink) sink(level, message);
    } catch (...) {
        // The application's handler failed, and there is nowhere else to report that.
    }
}

}  // namespace shortwave::log
