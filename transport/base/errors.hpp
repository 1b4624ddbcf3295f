#pragma once

#include <stdexcept>

namespace shortwave {

// The other end did not answer, or the link broke. Trying again may work.
class Unreachable : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// The other end, or the system, said no. Trying again is pointless until something changes.
class Refused : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace shortwave
