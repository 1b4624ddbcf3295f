#pragma once

#include <winsock2.h>

// It must follow the above.
#include <windows.h>

#include <memory>
#include <string>
#include <system_error>

// What the files for Windows share.
namespace shortwave {

// Null if that library is not loaded, or is too old to have it.
template <typename Function>
Function* findCall(const wchar_t* library, const char* name) {
    const HMODULE module = GetModuleHandleW(library);
    if (module == nullptr) return nullptr;
    return reinterpret_cast<Function*>(reinterpret_cast<void*>(GetProcAddress(module, name)));
}

struct CloseWindowsHandle {
    void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using WindowsHandle = std::unique_ptr<void, CloseWindowsHandle>;

inline std::system_error lastWindowsError(const std::string& what) {
    return {static_cast<int>(GetLastError()), std::system_category(), what};
}

}  // namespace shortwave
