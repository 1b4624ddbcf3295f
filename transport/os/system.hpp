#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "transport/base/pinned.hpp"

// What each system is asked, or has its user told, in a way of its own.
namespace shortwave {

// Some systems keep only 15 letters.
void nameThisThread(const char* name);

// Meanwhile this thread's waits end within about a millisecond of their time.
class FineTimers : Pinned {
public:
    FineTimers();
    ~FineTimers();
};

// The hardware address of each IPv4 address that has lately answered. Empty where the system does not say.
std::map<std::string, std::string> knownNeighbours();

// What to do so that a socket may have a buffer of this size, as in "run 'this'".
std::string socketBufferAdvice(std::size_t bytes);
// For a report.
std::string socketBufferLimit();
// What to do if a USB radio may not be opened.
std::string usbAccessAdvice();

}  // namespace shortwave
