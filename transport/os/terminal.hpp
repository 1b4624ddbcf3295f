#pragma once

#include <cstddef>
#include <cstdio>
#include <string>

// For the programs, and never for the module.
namespace shortwave {

// Whether it is one, that takes escape sequences.
bool isTerminal(std::FILE* stream);
struct TerminalSize {
    std::size_t columns = 80;
    std::size_t rows = 24;
};
TerminalSize terminalSize();

// From now on a request to stop is only noted, and nothing that happens to a file or a pipe ends the program.
// With Everything, it cannot be suspended or made to quit either.
enum class Catch { Stops, Everything };
void catchInterruptions(Catch what);
// Whether one has come since the last call.
bool takeInterruption();

// For a report.
std::string systemName();

}  // namespace shortwave
