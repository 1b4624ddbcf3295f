#include <winsock2.h>
#include <ws2tcpip.h>

// It needs the above.
#include <iphlpapi.h>

#include <algorithm>
#include <filesystem>
#include <functional>

#include "transport/os/interfaces.hpp"

namespace shortwave {
namespace {

// As the user sees it in the network settings. A colon would be taken for the start of an address's label.
std::string nameOf(const IP_ADAPTER_ADDRESSES& adapter) {
    const std::u8string letters = std::filesystem::path(adapter.FriendlyName).u8string();
    std::string name(letters.begin(), letters.end());
    std::ranges::replace(name, ':', '_');
    return name;
}

void forEachAdapter(const std::function<void(const IP_ADAPTER_ADDRESSES&)>& visit) {
    constexpr ULONG flags = GAA_FLAG_SKIP_ANYCAST | GAA_FLAG_SKIP_MULTICAST | GAA_FLAG_SKIP_DNS_SERVER;
    std::vector<IP_ADAPTER_ADDRESSES> room;
    ULONG result = ERROR_BUFFER_OVERFLOW;
    for (ULONG size = 16384; result == ERROR_BUFFER_OVERFLOW;) {
        room.resize(size / sizeof(IP_ADAPTER_ADDRESSES) + 1);
        result = GetAdaptersAddresses(AF_INET, flags, nullptr, room.data(), &size);
    }
    if (result != NO_ERROR) return;
    for (const IP_ADAPTER_ADDRESSES* adapter = room.data(); adapter != nullptr; adapter = adapter->Next) {
        if (adapter->OperStatus == IfOperStatusUp) visit(*adapter);
    }
}

}  // namespace

std::vector<Interface> listInterfaces() {
    std::vector<Interface> interfaces;
    forEachAdapter([&](const IP_ADAPTER_ADDRESSES& adapter) {
        for (const auto* entry = adapter.FirstUnicastAddress; entry != nullptr; entry = entry->Next) {
            const Address address{
                ntohl(reinterpret_cast<const sockaddr_in*>(entry->Address.lpSockaddr)->sin_addr.s_addr)};
            const auto hostBits = 32U - std::min<unsigned>(entry->OnLinkPrefixLength, 32);
            interfaces.push_back({nameOf(adapter), address, {static_cast<std::uint32_t>(~0ULL << hostBits)}});
        }
    });
    return interfaces;
}

unsigned indexOfCard(const std::string& card) {
    unsigned index = 0;
    if (card.empty()) return index;
    forEachAdapter([&](const IP_ADAPTER_ADDRESSES& adapter) {
        if (nameOf(adapter) == card) index = adapter.IfIndex;
    });
    return index;
}

}  // namespace shortwave
