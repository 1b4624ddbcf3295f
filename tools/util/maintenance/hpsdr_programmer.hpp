#pragma once

#include <stdexcept>

#include "tools/util/maintenance/hpsdr_boards.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave::util {

// How far a write got, and what went amiss in it.
struct WriteLog {
    enum class End {
        AllSent,
        // In these three, no block has been sent.
        SilentAtErase,
        EraseUnanswered,
        EarlierWriteOpen,
        SilentAtBlock,
    };

    End end = End::AllSent;
    std::size_t blocks = 0;
    // The rest count blocks from 1.
    std::size_t sent = 0;
    std::vector<std::size_t> unanswered{};
    std::optional<std::size_t> firstWrongSum{};
    bool storedTwice = false;
};

// Erases an HPSDR board's flash and writes an image, on one socket.
// The board stores each block at the next address and cannot begin again, so no block is ever repeated, and after the
// first there is no other order.
class Programmer : Pinned {
public:
    Programmer(const Job& job, const HpsdrBoard& board, Duration patience);

    // Throws, with nothing changed, unless the radio answers on this socket and is idle.
    void provePath();
    WriteLog write(ByteView image);

private:
    struct Heard {
        std::size_t idle = 0;
        // A running radio's reply to a probe looks the same.
        std::size_t erased = 0;
        std::size_t stored = 0;
        unsigned sum = 0;
    };

    void take(const Datagram& reply);
    bool await(const std::function<bool()>& done, Duration timeout);
    bool reclaimAnswers(Duration timeout);
    // Nothing if blocks may follow.
    std::optional<WriteLog::End> erase();
    // False if the radio stays silent.
    bool writeBlock(ByteView data, WriteLog& log);
    [[nodiscard]] bool speaksProtocol2() const { return board_.gateware == HpsdrBoard::Gateware::Protocol2; }

    const Job& job_;
    const HpsdrBoard& board_;
    const MacAddress mac_;
    const Duration patience_;
    // A block's answer waits for the end of an erase.
    Duration blockPatience_;
    unsigned sum_ = 0;
    Heard heard_;
    EventLoop loop_;
    UdpSocket socket_;
};

}  // namespace shortwave::util
