#pragma once

#include <sys/socket.h>

#include <netinet/in.h>

#include "transport/base/endpoint.hpp"
#include "transport/base/pinned.hpp"

// The Linux calls that Asio does not wrap.
namespace shortwave {

class BatchReader : Pinned {
public:
    // Reads into consecutive cells of `storage`.
    BatchReader(ByteSpan storage, std::size_t cellBytes);
    // Fills the front of `datagrams` and returns how many.
    std::size_t read(int socket, std::span<Datagram> datagrams);

private:
    std::vector<mmsghdr> headers_;
    std::vector<iovec> cells_;
    std::vector<sockaddr_in> sources_;
};

std::uint32_t socketOverruns(int socket);
bool bindToInterface(int socket, const std::string& name);

}  // namespace shortwave
