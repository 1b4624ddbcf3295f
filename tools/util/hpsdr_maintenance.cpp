#include <fmt/core.h>

#include <cstdio>
#include <deque>
#include <numeric>

#include "devices/hpsdr1/models.hpp"
#include "devices/hpsdr2/models.hpp"
#include "devices/search/search.hpp"
#include "tools/util/maintenance.hpp"
#include "transport/base/errors.hpp"
#include "transport/base/file.hpp"
#include "transport/net/udp_socket.hpp"

namespace shortwave::util {
namespace {

constexpr std::size_t flashBlockBytes = 256;

// What a radio can do, and how it is spoken to.
struct Gateware {
    bool secondProtocol = false;
    MacAddress mac;
    bool storesAddress = false;
    bool programmable = false;
    bool sendsChecksum = false;
    std::size_t mostBytes = std::size_t{8} << 20U;
};

Gateware gatewareOf(const Job& job) {
    if (const auto identity = job.radio.protocol == "hpsdr2" ? hpsdr2::decodeIdentity(job.radio.reply) : std::nullopt) {
        const hpsdr2::Board board = hpsdr2::chooseModel(identity, job.options).board;
        const bool able =
            board != hpsdr2::Board::Saturn && board != hpsdr2::Board::HermesII && board != hpsdr2::Board::Unknown;
        return {true, identity->mac, able, able, identity->protocolVersion >= 38};
    }
    const auto identity = hpsdr1::decodeIdentity(job.radio.reply);
    if (!identity) return {};
    const hpsdr1::Model model = hpsdr1::chooseModel(hpsdr1::identify(*identity), job.options);
    Gateware gateware{false, identity->mac, model.isClassic(), model.isClassic() && model.name != "anan10e"};
    if (model.family != hpsdr1::Family::HermesLite2) return gateware;
    gateware.programmable = true;
    // The other half of its flash holds the factory image.
    gateware.mostBytes = std::size_t{1} << 20U;
    return gateware;
}

// A raw FPGA image begins with a run of FF and is at least tens of kilobytes long.
Bytes readGateware(const std::string& path, std::size_t mostBytes) {
    Bytes image = readFile(path, mostBytes);
    const auto content = std::find_if(image.begin(), image.end(), [](Byte byte) { return byte != 0xFF; });
    if (image.size() < 16384 || content - image.begin() < 8 || content == image.end()) {
        throw std::runtime_error(path +
                                 " is not an FPGA image (.rbf); if it is an archive, unpack it. Nothing was changed");
    }
    image.resize((image.size() + flashBlockBytes - 1) / flashBlockBytes * flashBlockBytes, 0xFF);
    return image;
}

class Programmer : Pinned {
public:
    Programmer(const Found& radio, const Gateware& gateware)
        : radio_(radio), gateware_(gateware), socket_(loop_, {}, [this](std::span<const Datagram> batch) {
              for (const Datagram& reply : batch) {
                  if (reply.source == radio_.endpoint && reply.bytes.size() == 60)
                      replies_.emplace_back(reply.bytes.begin(), reply.bytes.end());
              }
          }) {}

    // Throws Unreachable for a missing or wrong acknowledgement.
    void write(ByteView image) {
        erase();
        const std::size_t blocks = image.size() / flashBlockBytes;
        unsigned sum = 0;
        for (std::size_t block = 0; block < blocks; ++block) {
            const ByteView data = image.subspan(block * flashBlockBytes, flashBlockBytes);
            Bytes packet(gateware_.secondProtocol ? 9 : 8);
            writeBig(packet, 0, packet.size() - 4, gateware_.secondProtocol ? block << 8U | 5U : 0xEFFE0301);
            writeBig(packet, packet.size() - 4, 4, blocks);
            packet.insert(packet.end(), data.begin(), data.end());
            socket_.send(radio_.endpoint, packet);
            const std::string what = fmt::format("block {} of {}", block + 1, blocks);
            const Bytes reply = await(4, 2s, what);
            sum = std::accumulate(data.begin(), data.end(), sum) & 0xFFFFU;
            const bool wrongSum = gateware_.sendsChecksum && readBig(reply, 13, 2) != sum;
            if (gateware_.secondProtocol && (readBig(reply, 0, 4) != block || wrongSum))
                throw Unreachable("the acknowledgement of " + what + " is wrong");
            showProgress(block + 1, blocks);
        }
    }

private:
    void erase() {
        fmt::print("Erasing, which may take a minute or two...\n");
        std::fflush(stdout);
        loop_.runFor(100ms);
        replies_.clear();
        Bytes packet(gateware_.secondProtocol ? 60 : 64);
        writeBig(packet, 0, 5, gateware_.secondProtocol ? 4 : 0xEFFE030200);
        socket_.send(radio_.endpoint, packet);
        if (gateware_.secondProtocol) await(3, 2s, "the order to erase");
        await(3, 180s, "the erasing");
    }

    Bytes await(Byte expected, Duration patience, const std::string& what) {
        if (!loop_.runUntil([this] { return !replies_.empty(); }, patience))
            throw Unreachable(what + " was not acknowledged");
        Bytes reply = std::move(replies_.front());
        replies_.pop_front();
        if (reply[gateware_.secondProtocol ? 4 : 2] != expected)
            throw Unreachable("the acknowledgement of " + what + " is wrong");
        return reply;
    }

    const Found& radio_;
    const Gateware& gateware_;
    EventLoop loop_;
    std::deque<Bytes> replies_;
    UdpSocket socket_;
};

}  // namespace

void setHpsdrAddress(const Job& job, const NetworkSettings& settings) {
    const Gateware gateware = gatewareOf(job);
    if (!gateware.storesAddress) job.refuse("be given an address this way");
    if (settings.netmask || settings.gateway) job.refuse("store a netmask or a gateway");
    if (!gateware.secondProtocol && (gateware.mac.bytes[0] == 1 || gateware.mac.bytes[0] == 2)) {
        job.refuse(
            "safely be given an address: with that MAC address, any Hermes-Lite 2 that heard the broadcast would erase "
            "itself");
    }
    for (const Found& other : search({.protocol = "hpsdr2"})) {
        // It would take the packet's zeros for settings.
        if (other.busy && other.fragile)
            job.refuse("be given an address while " + other.label() + " is running, which the broadcast would upset");
    }
    job.confirm(describeChange(settings));
    const std::size_t macAt = gateware.secondProtocol ? 5 : 3;
    Bytes packet(gateware.secondProtocol ? 60 : 73);
    writeBig(packet, 0, macAt, gateware.secondProtocol ? 3 : 0xEFFE03);
    std::copy(gateware.mac.bytes.begin(), gateware.mac.bytes.end(), &packet[macAt]);
    writeBig(packet, macAt + 6, 4, settings.address.value);
    broadcastToward(job.radio, job.radio.endpoint.port, packet);
}

void flashHpsdr(const Job& job, const std::string& path) {
    const Gateware gateware = gatewareOf(job);
    if (!gateware.programmable) job.refuse("be flashed over the network");
    const Bytes image = readGateware(path, gateware.mostBytes);
    job.confirm(
        fmt::format("erase its gateware and write {} ({} bytes). Nothing can check that the image suits this board",
                    path, image.size()));
    Programmer programmer(job.radio, gateware);
    // A block cannot be sent again, since the radio may have stored it already.
    for (int attempt = 1;; ++attempt) {
        try {
            return programmer.write(image);
        } catch (const Unreachable& failure) {
            if (attempt == 3) {
                throw std::runtime_error(fmt::format(
                    "{}. Its gateware is incomplete: DO NOT switch it off, check the cable, and run this command "
                    "again. If it no "
                    "longer answers, it needs its boot loader, or on a Hermes-Lite 2 its factory image; see its manual",
                    failure.what()));
            }
            fmt::print("{}; starting again.\n", failure.what());
        }
    }
}

}  // namespace shortwave::util
