#include "transport/os/process.hpp"
#include "transport/os/windows_calls.hpp"

namespace shortwave {
namespace {

HMODULE thisModule(DWORD holding) {
    static const wchar_t marker = 0;
    HMODULE module = nullptr;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | holding, &marker, &module);
    return module;
}

}  // namespace

const std::filesystem::path& folderOfThisCode() {
    static const auto* const folder = [] {
        constexpr DWORD longestPath = 32768;
        std::wstring name(longestPath, L'\0');
        name.resize(
            GetModuleFileNameW(thisModule(GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT), name.data(), longestPath));
        return new std::filesystem::path(std::filesystem::path(name).parent_path());
    }();
    return *folder;
}

void keepThisCodeLoaded() {
    thisModule(GET_MODULE_HANDLE_EX_FLAG_PIN);
}

// A DLL's own atexit runs only after Windows has killed all other threads, so this joins the program's list, in each
// C library that the program may be using.
bool runAtExit(void (*action)()) {
    keepThisCodeLoaded();
    bool registered = false;
    for (const auto& [library, name] : {std::pair{L"ucrtbase.dll", "_crt_atexit"}, {L"msvcrt.dll", "atexit"}}) {
        const auto add = findCall<int __cdecl(void (*)())>(library, name);
        registered = (add != nullptr && add(action) == 0) || registered;
    }
    return registered;
}

unsigned processGeneration() {
    static const auto isEnding = findCall<BOOLEAN NTAPI()>(L"ntdll.dll", "RtlDllShutdownInProgress");
    return isEnding != nullptr && isEnding() != FALSE ? 1 : 0;
}

KeptFromChildren::KeptFromChildren(NativeSocket descriptor) : descriptor_(descriptor) {
    SetHandleInformation(reinterpret_cast<HANDLE>(descriptor_), HANDLE_FLAG_INHERIT, 0);
}

KeptFromChildren::~KeptFromChildren() = default;

}  // namespace shortwave
