#include "tools/util/maintenance/lite_address.hpp"

#include <stdexcept>

#include "devices/hpsdr1/wire.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave::util {
namespace {

// The only cells that are ever touched. The PA bias is in 0 to 3.
enum class Cell : unsigned { Choices = 6, First = 8, Second, Third, Fourth };

class LiteMemory : Pinned {
public:
    explicit LiteMemory(const Found& radio)
        : radio_(radio), socket_(loop_, {}, [this](std::span<const Datagram> batch) { receive(batch); }) {
        socket_.sendThrough(radio.card);
    }

    unsigned read(Cell cell) {
        constexpr unsigned readBits = 0x0C;
        return ask(7, static_cast<unsigned>(cell) << 4U | readBits, 0) >> 8U & 0xFFU;
    }

    void write(Cell cell, unsigned value) {
        for (int attempt = 0; read(cell) != value; ++attempt) {
            if (attempt == 3) throw std::runtime_error("its memory does not keep what is written");
            ask(6, static_cast<unsigned>(cell) << 4U, value);
        }
    }

    void restart() { send({0x3A, 1}); }

private:
    void receive(std::span<const Datagram> batch) {
        for (const Datagram& reply : batch) {
            const auto identity = hpsdr1::decodeIdentity(reply.bytes);
            if (identity && reply.source.address == radio_.endpoint.address) result_ = identity->commandResult;
        }
    }

    void send(const hpsdr1::Command& command) {
        socket_.send(radio_.endpoint.withPort(radio_.endpoint.port + 1U), hpsdr1::encodeSideCommand(command));
    }

    // Never repeated, since a late answer would be taken for the next command's.
    std::uint32_t ask(unsigned operation, unsigned target, unsigned value) {
        constexpr unsigned secondBus = 0x3D;
        constexpr unsigned biasChip = 0xAC;
        // The chip is deaf while it writes.
        loop_.runFor(20ms);
        result_.reset();
        send({secondBus, operation << 24U | biasChip << 16U | target << 8U | value});
        loop_.runUntil([this] { return result_.has_value(); }, 3s);
        socket_.drain();
        if (!result_) throw std::runtime_error("it does not answer on its second port");
        return *result_;
    }

    const Found& radio_;
    EventLoop loop_;
    UdpSocket socket_;
    std::optional<std::uint32_t> result_;
};

}  // namespace

void storeLiteAddress(const Found& radio, std::optional<Address> address) try {
    constexpr unsigned useStoredAddress = 0x80;
    constexpr unsigned preferDhcp = 0x20;
    LiteMemory memory(radio);
    // It stays on DHCP for as long as the address is only half written.
    const unsigned choices = memory.read(Cell::Choices) & ~useStoredAddress;
    memory.write(Cell::Choices, choices);
    if (address) {
        unsigned shift = 32;
        for (const Cell cell : {Cell::First, Cell::Second, Cell::Third, Cell::Fourth})
            memory.write(cell, address->value >> (shift -= 8) & 0xFFU);
        memory.write(Cell::Choices, (choices | useStoredAddress) & ~preferDhcp);
    }
    memory.restart();
} catch (const std::runtime_error& failure) {
    throw std::runtime_error(radio.label() + " has not taken the address: " + failure.what() +
                             ". It may use DHCP when it next starts; run this command again");
}

}  // namespace shortwave::util
