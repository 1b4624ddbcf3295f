#include <fmt/format.h>
#include <io.h>

#include <atomic>

#include "transport/os/terminal.hpp"
#include "transport/os/windows_calls.hpp"

namespace shortwave {
namespace {

std::atomic<bool> interruptionCame = false;

BOOL WINAPI noteInterruption(DWORD event) {
    interruptionCame = true;
    // After any other event the process ends as soon as this returns, and in any case within 5 s.
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(INFINITE);
    return TRUE;
}

}  // namespace

bool isTerminal(std::FILE* stream) {
    const auto console = reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream)));
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) && SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) &&
           SetConsoleOutputCP(CP_UTF8);
}

TerminalSize terminalSize() {
    CONSOLE_SCREEN_BUFFER_INFO screen{};
    if (!GetConsoleScreenBufferInfo(GetStdHandle(STD_OUTPUT_HANDLE), &screen)) return {};
    const SMALL_RECT& window = screen.srWindow;
    return {static_cast<std::size_t>(window.Right - window.Left + 1),
            static_cast<std::size_t>(window.Bottom - window.Top + 1)};
}

void catchInterruptions(Catch /*what*/) {
    SetConsoleCtrlHandler(noteInterruption, TRUE);
}

bool takeInterruption() {
    return interruptionCame.exchange(false);
}

// GetVersionEx tells a program only of the versions that its manifest names.
std::string systemName() {
    OSVERSIONINFOW version{};
    version.dwOSVersionInfoSize = sizeof version;
    if (const auto ask = findCall<LONG NTAPI(OSVERSIONINFOW*)>(L"ntdll.dll", "RtlGetVersion")) ask(&version);
    return fmt::format("Windows {}.{}.{}", version.dwMajorVersion, version.dwMinorVersion, version.dwBuildNumber);
}

}  // namespace shortwave
