#include "devices/rfspace/connection.hpp"

#include <map>
#include <mutex>

#include "devices/search/prober.hpp"
#include "transport/base/errors.hpp"
#include "transport/os/process.hpp"
#include "transport/os/threads.hpp"

namespace shortwave::rfspace {
namespace {

constexpr Duration grace = 2s;

struct Acquaintance {
    Clock::time_point expiry;
    Found radio;
    std::shared_ptr<TcpLink::Parked> connection;
};

struct Acquaintances {
    std::mutex mutex;
    std::map<Endpoint, Acquaintance> at;
};

Acquaintances& acquaintances() {
    return processWide<Acquaintances>();
}

void hangUpWhenDue(Endpoint radio) {
    for (std::unique_lock lock(acquaintances().mutex);;) {
        Acquaintance& known = acquaintances().at[radio];
        if (!known.connection) return;
        if (Clock::now() >= known.expiry) {
            known = {Clock::now() + grace};
            return;
        }
        lock.unlock();
        std::this_thread::sleep_for(50ms);
        lock.lock();
    }
}

Connection greeted(EventLoop& loop, std::unique_ptr<TcpLink> link, Duration expected) {
    Connection connection{{}, nullptr, link.get()};
    connection.conversation = std::make_unique<Conversation>(loop, std::move(link));
    // A CloudIQ misses a request that comes at once.
    loop.runFor(30ms);
    const auto asked = Clock::now();
    if (!connection.conversation->greet(300ms + expected) && !connection.conversation->greet(700ms + expected))
        throw Unreachable("it accepts a connection but does not answer");
    connection.roundTrip = std::min(Clock::now() - asked, expected);
    return connection;
}

}  // namespace

Connection connectTo(EventLoop& loop, Endpoint radio, const std::string& card) {
    std::unique_lock lock(acquaintances().mutex);
    Duration roundTrip = acquaintances().at[radio].radio.roundTrip;
    const auto held = std::exchange(acquaintances().at[radio].connection, nullptr);
    const Clock::time_point patientUntil = acquaintances().at[radio].expiry;
    lock.unlock();
    std::unique_ptr<TcpLink> link = held ? TcpLink::resume(loop, *held) : nullptr;
    while (!link) {
        try {
            const auto began = Clock::now();
            link = TcpLink::connect(loop, radio, longestRoundTrip, card);
            roundTrip = Clock::now() - began;
        } catch (const Unreachable&) {
            if (Clock::now() > patientUntil) throw;
            loop.runFor(50ms);
        }
    }
    return greeted(loop, std::move(link), roundTrip);
}

void noteAnswer(Endpoint radio) {
    const std::scoped_lock lock(acquaintances().mutex);
    acquaintances().at[radio].expiry = Clock::now() + grace;
}

void hold(const Found& radio, Connection connection) {
    const std::scoped_lock lock(acquaintances().mutex);
    acquaintances().at[radio.endpoint] = {Clock::now() + grace, radio, connection.link->park()};
    startThread("shortwave-hold", [endpoint = radio.endpoint] { hangUpWhenDue(endpoint); }).detach();
}

std::optional<Found> heldAt(Endpoint radio) {
    const std::scoped_lock lock(acquaintances().mutex);
    Acquaintance& known = acquaintances().at[radio];
    if (!known.connection) return std::nullopt;
    known.expiry = Clock::now() + grace;
    return known.radio;
}

}  // namespace shortwave::rfspace
