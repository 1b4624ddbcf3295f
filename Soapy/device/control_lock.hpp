#pragma once

#include <mutex>

#include "Soapy/device/log_relay.hpp"

namespace shortwave::soapy {

// A lock whose holder may log. Once it is released, the application's handler has seen those lines.
class ControlLock {
public:
    explicit ControlLock(std::mutex& mutex) : lock_(mutex) {}
    ControlLock(ControlLock&&) = default;
    ControlLock& operator=(ControlLock&&) = delete;
    ~ControlLock() { unlock(); }

    void unlock() {
        if (!lock_) return;
        lock_.unlock();
        flushOwnLog();
    }

private:
    std::unique_lock<std::mutex> lock_;
};

}  // namespace shortwave::soapy
