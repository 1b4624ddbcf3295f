#pragma once

namespace shortwave {

// Lets one thread end the waits of others. The waiters' own mutex guards it.
class Interruptions {
public:
    void raise(bool forGood) {
        ++count_;
        closed_ = closed_ || forGood;
    }

    // A test of whether the wait that begins now has been interrupted.
    [[nodiscard]] auto watch() const {
        return [this, before = count_] { return closed_ || count_ != before; };
    }

private:
    unsigned count_ = 0;
    bool closed_ = false;
};

}  // namespace shortwave
