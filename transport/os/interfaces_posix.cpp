#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

#include <memory>

#include "transport/os/interfaces.hpp"

namespace shortwave {
namespace {

Address addressIn(const sockaddr* socketAddress) {
    return {ntohl(reinterpret_cast<const sockaddr_in*>(socketAddress)->sin_addr.s_addr)};
}

}  // namespace

std::vector<Interface> listInterfaces() {
    ifaddrs* first = nullptr;
    if (getifaddrs(&first) != 0) return {};
    const std::unique_ptr<ifaddrs, decltype(&freeifaddrs)> owner(first, &freeifaddrs);
    std::vector<Interface> interfaces;
    for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
        if (entry->ifa_addr == nullptr || entry->ifa_netmask == nullptr) continue;
        if (entry->ifa_addr->sa_family != AF_INET || (entry->ifa_flags & IFF_UP) == 0) continue;
        interfaces.push_back({entry->ifa_name, addressIn(entry->ifa_addr), addressIn(entry->ifa_netmask)});
    }
    return interfaces;
}

unsigned indexOfCard(const std::string& card) {
    return card.empty() ? 0 : if_nametoindex(card.c_str());
}

}  // namespace shortwave
