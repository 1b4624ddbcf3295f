#include "tools/util/maintenance.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <iostream>

#include "Soapy/options/device_arguments.hpp"
#include "devices/search/prober.hpp"
#include "tools/util/open_radio.hpp"
#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

std::optional<Address> parseOptionalAddress(const std::string& what, const std::string& text) {
    const auto address = Address::parse(trim(text));
    if (!address && !text.empty())
        throw std::invalid_argument(fmt::format("the {} '{}' is not an IPv4 address such as 192.168.1.50", what, text));
    return address;
}

NetworkSettings parseSettings(const Found& radio, const std::string& address, const std::string& netmask,
                              const std::string& gateway) {
    NetworkSettings settings{{}, parseOptionalAddress("netmask", netmask), parseOptionalAddress("gateway", gateway)};
    if (lowerCase(trim(address)) == "dhcp") return settings;
    settings.address = parseOptionalAddress("address", address).value_or(Address{});
    const unsigned first = settings.address.value >> 24U;
    const std::uint32_t hostBits = ~settings.netmask.value_or(Address{0xFFFFFF00}).value;
    const std::uint32_t host = settings.address.value & hostBits;
    if ((hostBits & (hostBits + 1)) != 0)
        throw std::invalid_argument("the netmask " + netmask + " is not a run of ones");
    if (first == 0 || first >= 224 || host == 0 || host == hostBits ||
        settings.address.isLoopback() != radio.endpoint.address.isLoopback()) {
        throw std::invalid_argument("a radio could not be reached at '" + address +
                                    "'; give an ordinary address, or dhcp");
    }
    return settings;
}

// HPSDR radios do not acknowledge, so the proof is in finding the radio where it should be.
void awaitReturn(const Found& radio, Address address) {
    fmt::print("Looking for it...\n");
    for (const auto deadline = Clock::now() + 25s; Clock::now() < deadline;) {
        for (const Found& again : search({std::nullopt, radio.serial, "", radio.protocol})) {
            if (address != Address{} && again.endpoint.address != address) continue;
            return fmt::print("{} answers at {}.\n", again.label(), again.addr());
        }
    }
    throw std::runtime_error(
        "the radio has not appeared at its new address. Switch it off and on, and run 'shortwave-util list'. If the "
        "address is on "
        "another subnet, give this computer one there too; if it still has the old one, run this command again");
}

}  // namespace

Job Job::choose(const std::string& arguments, bool agreedAlready) {
    const auto parsed = parseArguments(arguments);
    const Query query = soapy::queryFrom(parsed);
    Job job{{}, soapy::openOptionsFrom(parsed), agreedAlready};
    const auto radios = search(query);
    std::vector<std::string> labels(radios.size());
    std::transform(radios.begin(), radios.end(), labels.begin(), std::mem_fn(&Found::label));
    requireOnlyOne(labels);
    // Without a model, so that nothing is ever written to a radio that has not said what it is.
    job.radio = radios.empty() ? chooseRadio(query, {}) : radios.front();
    if (job.radio.busy)
        throw std::runtime_error(job.radio.label() + " is running; stop the program that is using it first");
    return job;
}

void Job::confirm(const std::string& change) const {
    fmt::print(
        "Radio:  {} at {}\nChange: {}\nThis can leave the radio unusable, and has been tried on emulators only.\n",
        radio.label(), radio.onUsb() ? "USB " + radio.usbPath : radio.addr(), change);
    if (agreedAlready) return;
    fmt::print("Go ahead? [y/N] ");
    std::fflush(stdout);
    std::string answer;
    std::getline(std::cin, answer);
    answer = lowerCase(trim(answer));
    if (answer != "y" && answer != "yes")
        throw std::runtime_error("nothing was changed; answer yes, or give --yes, to go ahead");
    // The owner may have taken any time over that.
    for (const Found& again :
         radio.onUsb() ? std::vector<Found>{} : search({radio.endpoint, radio.serial, "", radio.protocol})) {
        if (again.busy && radio.protocol != "rfspace")
            throw std::runtime_error(radio.label() + " has been started meanwhile; nothing was changed");
    }
}

void Job::refuse(const std::string& what) const {
    throw std::runtime_error(fmt::format("{} cannot {}; nothing was changed", radio.label(), what));
}

void showProgress(std::size_t done, std::size_t total) {
    const bool terminal = isatty(STDOUT_FILENO) != 0;
    const std::size_t steps = terminal ? 100 : 10;
    if (done * steps / total == (done - 1) * steps / total) return;
    fmt::print("Written {:3}%{}", done * 100 / total, terminal && done != total ? '\r' : '\n');
    std::fflush(stdout);
}

void broadcastToward(const Found& radio, std::uint16_t port, ByteView packet) {
    std::vector<Interface> networks = listInterfaces();
    const auto elsewhere = [&](const Interface& network) { return !network.contains(radio.endpoint.address); };
    if (!std::all_of(networks.begin(), networks.end(), elsewhere)) std::erase_if(networks, elsewhere);
    EventLoop loop;
    for (const Interface& network : networks)
        UdpSocket(loop, {.local = {network.address, 0}}, [](std::span<const Datagram>) {
        }).send({everyHost, port}, packet);
    loop.runFor(200ms);
}

std::string describeChange(const NetworkSettings& settings) {
    return settings.address == Address{} ? "take its address from DHCP"
                                         : "store the address " + settings.address.text();
}

void setAddress(const Job& job, const std::string& address, const std::string& netmask, const std::string& gateway) {
    if (job.radio.onUsb() || job.radio.protocol == "tangerine") job.refuse("be given an address");
    const NetworkSettings settings = parseSettings(job.radio, address, netmask, gateway);
    (job.radio.protocol == "rfspace" ? setRfspaceAddress : setHpsdrAddress)(job, settings);
    awaitReturn(job.radio, settings.address);
}

void flash(const Job& job, const std::string& path) {
    if (job.radio.onUsb() || job.radio.protocol == "tangerine") job.refuse("be flashed with this program");
    (job.radio.protocol == "rfspace" ? flashRfspace : flashHpsdr)(job, path);
    fmt::print("Done. The radio restarts by itself; if it does not appear within a minute, switch it off and on.\n");
}

}  // namespace shortwave::util
