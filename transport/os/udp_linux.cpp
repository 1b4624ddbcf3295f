#include "transport/os/udp_linux.hpp"

#include <linux/sock_diag.h>

#include <array>

namespace shortwave {

BatchReader::BatchReader(ByteSpan storage, std::size_t cellBytes)
    : headers_(storage.size() / cellBytes), cells_(headers_.size()), sources_(headers_.size()) {
    for (std::size_t i = 0; i < headers_.size(); ++i) {
        cells_[i] = {&storage[i * cellBytes], cellBytes};
        headers_[i].msg_hdr.msg_iov = &cells_[i];
        headers_[i].msg_hdr.msg_iovlen = 1;
        headers_[i].msg_hdr.msg_name = &sources_[i];
        headers_[i].msg_hdr.msg_namelen = sizeof(sockaddr_in);
    }
}

std::size_t BatchReader::read(int socket, std::span<Datagram> datagrams) {
    const int received =
        recvmmsg(socket, headers_.data(), static_cast<unsigned>(headers_.size()), MSG_DONTWAIT, nullptr);
    const std::size_t count = received > 0 ? static_cast<std::size_t>(received) : 0;
    for (std::size_t i = 0; i < count; ++i) {
        datagrams[i] = {{static_cast<const Byte*>(cells_[i].iov_base), headers_[i].msg_len},
                        {Address{ntohl(sources_[i].sin_addr.s_addr)}, ntohs(sources_[i].sin_port)}};
    }
    return count;
}

std::uint32_t socketOverruns(int socket) {
    std::array<std::uint32_t, SK_MEMINFO_VARS> figures{};
    socklen_t size = sizeof figures;
    return getsockopt(socket, SOL_SOCKET, SO_MEMINFO, figures.data(), &size) == 0 ? figures[SK_MEMINFO_DROPS] : 0;
}

bool bindToInterface(int socket, const std::string& name) {
    return setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, name.c_str(), static_cast<socklen_t>(name.size())) == 0;
}

}  // namespace shortwave
