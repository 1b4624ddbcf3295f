#include <fmt/format.h>
#include <winsock2.h>

// These need the above.
#include <iphlpapi.h>
#include <mmsystem.h>

#include <filesystem>
#include <span>
#include <vector>

#include "transport/base/endpoint.hpp"
#include "transport/os/system.hpp"
#include "transport/os/windows_calls.hpp"

namespace shortwave {

void nameThisThread(const char* name) {
    if (const auto describe = findCall<HRESULT WINAPI(HANDLE, PCWSTR)>(L"kernel32.dll", "SetThreadDescription"))
        describe(GetCurrentThread(), std::filesystem::path(name).c_str());
}

// Unless asked, Windows ends a wait only every 15.6 ms. Windows 11 also ignores the request while a program's windows
// are hidden, unless it is told not to.
FineTimers::FineTimers() {
    constexpr int powerThrottling = 4;
    constexpr ULONG ignoreTimerResolution = 4;
    struct {
        ULONG version = 1;
        ULONG controlled = ignoreTimerResolution;
        ULONG enabled = 0;
    } state;
    if (const auto set = findCall<BOOL WINAPI(HANDLE, int, void*, DWORD)>(L"kernel32.dll", "SetProcessInformation"))
        set(GetCurrentProcess(), powerThrottling, &state, sizeof state);
    timeBeginPeriod(1);
}

FineTimers::~FineTimers() {
    timeEndPeriod(1);
}

std::map<std::string, std::string> knownNeighbours() {
    ULONG size = 0;
    GetIpNetTable(nullptr, &size, FALSE);
    std::vector<MIB_IPNETTABLE> room(size / sizeof(MIB_IPNETTABLE) + 1);
    std::map<std::string, std::string> owners;
    if (GetIpNetTable(room.data(), &size, FALSE) != NO_ERROR) return owners;
    for (const MIB_IPNETROW& row : std::span(&room.front().table[0], room.front().dwNumEntries)) {
        if (row.dwType != MIB_IPNET_TYPE_INVALID && row.dwPhysAddrLen == 6)
            owners.emplace(Address{ntohl(row.dwAddr)}.text(), MacAddress::at(row.bPhysAddr, 0).text());
    }
    return owners;
}

std::string socketBufferAdvice(std::size_t bytes) {
    return fmt::format("use socket_kb={}", bytes / 1024);
}

std::string socketBufferLimit() {
    return "none";
}

std::string usbAccessAdvice() {
    return "close any program that holds it, and give it the WinUSB driver, as with Zadig";
}

}  // namespace shortwave
