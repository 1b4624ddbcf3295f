#pragma once

#include <cstddef>
#include <string>

// Talking to the owner during a write, which nothing that happens to the terminal may end.
namespace shortwave::util {

// At once, and never throws. Once standard output has been closed, it goes to standard error.
void say(const std::string& text);
void showProgress(std::size_t done, std::size_t total);

// For the rest of the program's life, no signal that can be caught ends or suspends it.
void holdOffSignals();
// Says that one has come, if it has since the last call.
void acknowledgeSignals();

}  // namespace shortwave::util
