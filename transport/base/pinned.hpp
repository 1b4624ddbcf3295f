#pragma once

namespace shortwave {

// Base of objects that callbacks or threads refer to by address.
class Pinned {
public:
    Pinned(const Pinned&) = delete;
    Pinned& operator=(const Pinned&) = delete;

protected:
    Pinned() = default;
    ~Pinned() = default;
};

}  // namespace shortwave
