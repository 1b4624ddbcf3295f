#pragma once

#include <atomic>

#include "transport/base/pinned.hpp"

// Living in a process that may fork. A child has none of our threads, and must neither hold nor disturb a radio.
namespace shortwave {

// It differs in a forked child.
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
    explicit KeptFromChildren(int descriptor);
    ~KeptFromChildren();

private:
    int descriptor_;
};

}  // namespace shortwave
