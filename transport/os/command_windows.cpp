#include "transport/os/command.hpp"
#include "transport/os/terminal.hpp"
#include "transport/os/windows_calls.hpp"

namespace shortwave {
namespace {

// As the C library takes a command line apart: backslashes are special only before a quote.
std::string quotedWord(const std::string& word) {
    if (!word.empty() && word.find_first_of(" \t\"") == std::string::npos) return word;
    std::string text = "\"";
    std::size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"') text.append(backslashes + 1, '\\');
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        text += letter;
    }
    return text.append(backslashes, '\\') + '"';
}

}  // namespace

void holdInterruptions() {
    catchInterruptions(Catch::Stops);
}

void awaitInterruption() {
    while (!takeInterruption()) Sleep(50);
}

// It shares the console, and so gets its Ctrl-C.
int runCommand(const std::vector<std::string>& command) {
    std::string line;
    for (const std::string& word : command) line += (line.empty() ? "" : " ") + quotedWord(word);
    STARTUPINFOA start{};
    start.cb = sizeof start;
    PROCESS_INFORMATION made{};
    if (!CreateProcessA(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &start, &made))
        throw lastWindowsError(command.front());
    const WindowsHandle process(made.hProcess);
    const WindowsHandle thread(made.hThread);
    WaitForSingleObject(process.get(), INFINITE);
    DWORD status = 1;
    GetExitCodeProcess(process.get(), &status);
    return static_cast<int>(status);
}

}  // namespace shortwave
