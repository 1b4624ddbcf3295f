#pragma once

#include <atomic>
#include <filesystem>

#include "transport/base/pinned.hpp"
#include "transport/os/native_socket.hpp"

// Living in an application's process, which may fork, unload us or exit at any time.
namespace shortwave {

// Of the module or program that this is part of.
const std::filesystem::path& folderOfThisCode();
// A thread that cannot be cancelled may outlive the module's unloading, and none may be joined during it.
void keepThisCodeLoaded();
// While the process still has its threads. False if that cannot be arranged.
bool runAtExit(void (*action)());

// It differs once our threads are gone: in a forked child, and on Windows while the process ends. No radio may then be
// held, waited for or disturbed.
unsigned processGeneration();

// Remembers the process that made it.
class Birthplace {
public:
    [[nodiscard]] bool isHere() const { return generation_ == processGeneration(); }

private:
    unsigned generation_ = processGeneration();
};

// The process's one T, of which a forked child gets a fresh one. It is never destroyed, since an application's own
// static objects may close devices later still.
template <typename T>
T& processWide() {
    struct Held {
        Birthplace birthplace;
        T value;
    };
    static std::atomic<Held*> current;
    for (Held* held = current;;) {
        if (held != nullptr && held->birthplace.isHere()) return held->value;
        auto* const fresh = new Held;
        if (current.compare_exchange_strong(held, fresh)) return fresh->value;
        delete fresh;
    }
}

// While this lives, no child gets the descriptor, whether by fork or by exec. It must go before the descriptor is
// closed.
class KeptFromChildren : Pinned {
public:
    explicit KeptFromChildren(NativeSocket descriptor);
    ~KeptFromChildren();

private:
    NativeSocket descriptor_;
};

}  // namespace shortwave
