#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>

namespace shortwave::log {

enum class Level { Debug, Info, Warning, Error };
using Sink = void (*)(Level, const std::string&);

// Without a sink, messages are dropped.
void setSink(Sink sink);
void write(Level level, const std::string& message) noexcept;

template <typename... Args>
void debug(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::Debug, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::Info, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::Warning, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::Error, fmt::format(format, std::forward<Args>(args)...));
}

// True the first time only.
class Once {
public:
    bool first() { return !std::exchange(done_, true); }

private:
    bool done_ = false;
};

}  // namespace shortwave::log
