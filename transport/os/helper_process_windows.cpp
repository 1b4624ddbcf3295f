#include <array>
#include <vector>

#include "transport/base/time.hpp"
#include "transport/os/helper_process.hpp"
#include "transport/os/windows_calls.hpp"

namespace shortwave {
namespace {

// It inherits that one handle, and so holds none of the application's files or sockets.
WindowsHandle startApart(const std::filesystem::path& program, HANDLE input) {
    SIZE_T size = 0;
    InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
    std::vector<std::byte> room(size);
    STARTUPINFOEXW start{};
    start.StartupInfo.cb = sizeof start;
    start.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
    start.StartupInfo.hStdInput = input;
    start.lpAttributeList = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(room.data());
    if (!InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0, &size))
        throw lastWindowsError(program.string());
    const auto release = [](LPPROC_THREAD_ATTRIBUTE_LIST list) { DeleteProcThreadAttributeList(list); };
    const std::unique_ptr<_PROC_THREAD_ATTRIBUTE_LIST, decltype(release)> owner(start.lpAttributeList, release);
    UpdateProcThreadAttribute(start.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, &input, sizeof input,
                              nullptr, nullptr);

    // Without a console it gets no Ctrl-C. Outside the application's job it is not ended with it, but a job may forbid
    // leaving.
    constexpr DWORD apart = EXTENDED_STARTUPINFO_PRESENT | DETACHED_PROCESS | CREATE_NEW_PROCESS_GROUP;
    for (const DWORD flags : {apart | CREATE_BREAKAWAY_FROM_JOB, apart}) {
        PROCESS_INFORMATION made{};
        if (!CreateProcessW(program.c_str(), nullptr, nullptr, nullptr, TRUE, flags, nullptr,
                            program.parent_path().c_str(), &start.StartupInfo, &made))
            continue;
        CloseHandle(made.hThread);
        return WindowsHandle(made.hProcess);
    }
    throw lastWindowsError(program.string());
}

// Nothing once the pipe is broken.
std::optional<DWORD> inputWaiting() {
    DWORD count = 0;
    if (!PeekNamedPipe(GetStdHandle(STD_INPUT_HANDLE), nullptr, 0, nullptr, &count, nullptr)) return std::nullopt;
    return count;
}

}  // namespace

struct HelperProcess::State {
    WindowsHandle pipe;
    WindowsHandle process;
};

HelperProcess::HelperProcess(const std::filesystem::path& program) : state_(std::make_unique<State>()) {
    constexpr DWORD room = 65536;
    HANDLE reading = nullptr;
    HANDLE writing = nullptr;
    if (!CreatePipe(&reading, &writing, nullptr, room)) throw lastWindowsError("no pipe");
    const WindowsHandle theirs(reading);
    state_->pipe.reset(writing);
    DWORD mode = PIPE_NOWAIT;
    if (!SetNamedPipeHandleState(writing, &mode, nullptr, nullptr) ||
        !SetHandleInformation(reading, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT))
        throw lastWindowsError("no pipe");
    state_->process = startApart(program.lexically_normal(), reading);
}

HelperProcess::~HelperProcess() {
    state_->pipe.reset();
    if (WaitForSingleObject(state_->process.get(), static_cast<DWORD>(patience.count())) != WAIT_OBJECT_0)
        TerminateProcess(state_->process.get(), 1);
}

std::size_t HelperProcess::send(std::span<const std::byte> bytes) const {
    DWORD taken = 0;
    WriteFile(state_->pipe.get(), bytes.data(), static_cast<DWORD>(bytes.size()), &taken, nullptr);
    return taken;
}

bool HelperProcess::hasEnded() {
    return WaitForSingleObject(state_->process.get(), 0) == WAIT_OBJECT_0;
}

bool becomeHelper() {
    return GetFileType(GetStdHandle(STD_INPUT_HANDLE)) == FILE_TYPE_PIPE && GetConsoleWindow() == nullptr;
}

std::optional<std::size_t> readHelperInput(std::span<std::byte> room, std::optional<std::chrono::milliseconds> wait) {
    // A pipe of this kind cannot be waited on for a time.
    for (const auto start = Clock::now(); wait && inputWaiting() == 0UL; Sleep(2)) {
        if (Clock::now() - start >= *wait) return 0;
    }
    DWORD size = 0;
    if (!ReadFile(GetStdHandle(STD_INPUT_HANDLE), room.data(), static_cast<DWORD>(room.size()), &size, nullptr))
        return std::nullopt;
    return size;
}

bool helperHasInput() {
    return inputWaiting().value_or(0) != 0;
}

}  // namespace shortwave
