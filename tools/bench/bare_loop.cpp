// The cost of the socket alone: sleep 4 ms, drain ten receivers at 1536 kS/s with recvmmsg, and discard them.

#include <fmt/format.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <thread>

#include "tools/bench/bench.hpp"
#include "tools/sim/descriptor.hpp"

namespace shortwave::bench {

int measureBareLoop(Address saturn, double seconds) {
    constexpr std::size_t batch = 64;
    constexpr std::size_t cellBytes = 1472;
    const sim::Descriptor socket(::socket(AF_INET, SOCK_DGRAM, 0));
    const int bufferBytes = 4096 * 1024;
    setsockopt(socket.get(), SOL_SOCKET, SO_RCVBUF, &bufferBytes, sizeof bufferBytes);
    const auto send = [&](std::uint16_t port, const Bytes& packet) {
        const sockaddr_in radio{AF_INET, htons(port), {htonl(saturn.value)}};
        sendto(socket.get(), packet.data(), packet.size(), 0, reinterpret_cast<const sockaddr*>(&radio), sizeof radio);
    };
    Bytes receivers(1444);
    writeLittle(receivers, 7, 2, 0x3FF);
    for (std::size_t ddc = 0; ddc < 10; ++ddc) writeBig(receivers, 18 + 6 * ddc, 2, 1536);
    Bytes highPriority(1444);
    highPriority[4] = 1;
    send(1024, Bytes(60));
    send(1025, receivers);
    send(1027, highPriority);

    Bytes storage(batch * cellBytes);
    std::array<iovec, batch> cells{};
    std::array<mmsghdr, batch> headers{};
    for (std::size_t i = 0; i < batch; ++i) {
        cells.at(i) = {&storage[i * cellBytes], cellBytes};
        headers.at(i).msg_hdr.msg_iov = &cells.at(i);
        headers.at(i).msg_hdr.msg_iovlen = 1;
    }
    const auto drainFor = [&](Duration length) {
        std::size_t packets = 0;
        for (const auto end = Clock::now() + length; Clock::now() < end;) {
            std::this_thread::sleep_for(4ms);
            for (std::size_t got = batch; got == batch; packets += got)
                got = std::max(recvmmsg(socket.get(), headers.data(), batch, MSG_DONTWAIT, nullptr), 0);
        }
        return static_cast<double>(packets);
    };
    drainFor(700ms);
    const Usage start = Usage::now();
    const double packets = drainFor(fromSeconds(seconds));
    const Usage end = Usage::now();
    send(1027, Bytes(1444));
    fmt::print("packets={} ", packets / seconds);
    end.printSince(start);
    return packets != 0 ? 0 : 1;
}

}  // namespace shortwave::bench
