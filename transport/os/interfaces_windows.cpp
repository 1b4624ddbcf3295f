#include <winsock2.h>
#include <ws2tcpip.h>

// It needs the above.
#include <iphlpapi.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <mutex>

#include "transport/base/time.hpp"
#include "transport/os/interfaces.hpp"
#include "transport/os/process.hpp"

namespace shortwave {
namespace {

// As the user sees it in the network settings. A colon would be taken for the start of an address's label.
std::string nameOf(const IP_ADAPTER_ADDRESSES& adapter) {
    const std::u8string letters = std::filesystem::path(adapter.FriendlyName).u8string();
    std::string name(letters.begin(), letters.end());
    std::ranges::replace(name, ':', '_');
    return name;
}

struct Adapters {
    std::vector<Interface> interfaces;
    std::map<std::string, unsigned> indices;
};

Adapters askForAdapters() {
    constexpr ULONG flags = GAA_FLAG_SKIP_ANYCAST | GAA_FLAG_SKIP_MULTICAST | GAA_FLAG_SKIP_DNS_SERVER;
    std::vector<IP_ADAPTER_ADDRESSES> room;
    ULONG result = ERROR_BUFFER_OVERFLOW;
    for (ULONG size = 16384; result == ERROR_BUFFER_OVERFLOW;) {
        room.resize(size / sizeof(IP_ADAPTER_ADDRESSES) + 1);
        result = GetAdaptersAddresses(AF_INET, flags, nullptr, room.data(), &size);
    }
    Adapters all;
    for (const auto* adapter = result == NO_ERROR ? room.data() : nullptr; adapter != nullptr;
         adapter = adapter->Next) {
        if (adapter->OperStatus != IfOperStatusUp) continue;
        all.indices[nameOf(*adapter)] = adapter->IfIndex;
        for (const auto* entry = adapter->FirstUnicastAddress; entry != nullptr; entry = entry->Next) {
            const Address address{
                ntohl(reinterpret_cast<const sockaddr_in*>(entry->Address.lpSockaddr)->sin_addr.s_addr)};
            const auto hostBits = 32U - std::min<unsigned>(entry->OnLinkPrefixLength, 32);
            all.interfaces.push_back({nameOf(*adapter), address, {static_cast<std::uint32_t>(~0ULL << hostBits)}});
        }
    }
    return all;
}

// Asking is slow, and a search asks so often that it would pass for a long round trip.
Adapters recentAdapters() {
    struct Memory {
        std::mutex mutex;
        Adapters adapters;
        Clock::time_point until;
    };
    auto& memory = processWide<Memory>();
    const std::scoped_lock lock(memory.mutex);
    if (Clock::now() >= memory.until) {
        memory.adapters = askForAdapters();
        memory.until = Clock::now() + 1s;
    }
    return memory.adapters;
}

}  // namespace

std::vector<Interface> listInterfaces() {
    return recentAdapters().interfaces;
}

unsigned indexOfCard(const std::string& card) {
    return card.empty() ? 0 : recentAdapters().indices[card];
}

}  // namespace shortwave
