#pragma once

#include <string>
#include <vector>

// For a program that serves until it is interrupted, or until a command of the user's has ended.
namespace shortwave {

// Call before any thread starts, so that only the two functions below see interruptions.
void holdInterruptions();
void awaitInterruption();
// Passes interruptions on to it. Returns its exit status, as a shell would give it. Throws std::system_error.
int runCommand(const std::vector<std::string>& command);

}  // namespace shortwave
