#pragma once

#include <string>

namespace shortwave::test {

// Keeps the module's messages, and forgets them before each test.
void captureLog();
// How many of them have this text.
std::size_t logged(const std::string& text);
std::size_t warningsAndErrors();

}  // namespace shortwave::test
