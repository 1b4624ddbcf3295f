#include "devices/run/radio_thread.hpp"

#include <set>

#include "transport/os/process.hpp"
#include "transport/os/system.hpp"
#include "transport/os/threads.hpp"

namespace shortwave {
namespace {

struct OpenRadios {
    std::mutex mutex;
    std::set<RadioThread*> all;
};

// Some applications call exit() with a device still open, which would leave a radio streaming, or keyed.
void shutDownAll() {
    // The application's log handler may be gone by now.
    log::setSink(nullptr);
    auto& radios = processWide<OpenRadios>();
    const std::scoped_lock lock(radios.mutex);
    for (RadioThread* radio : radios.all) radio->shutDown();
}

}  // namespace

RadioThread::RadioThread(const Protocol& protocol, const Found& found, const OpenOptions& options)
    : context_(found, options),
      claim_(context_.registry, found),
      session_(protocol.open(context_)),
      mailbox_(context_.loop),
      supervisor_(context_, *session_, mailbox_, claim_) {
    if (!session_->description().has(Feature::UtcTime)) context_.clock.set({});
    // Registered this late so that it runs before the static objects that a session uses are destroyed.
    static const bool registered = runAtExit(shutDownAll);
    if (!registered) log::warning("close the device before exiting, or the radio will be left running");
    auto& radios = processWide<OpenRadios>();
    const std::scoped_lock lock(radios.mutex);
    thread_ = startThread("shortwave-radio", [this] {
        const FineTimers timers;
        supervisor_.run();
    });
    radios.all.insert(this);
}

RadioThread::~RadioThread() {
    shutDown();
    auto& radios = processWide<OpenRadios>();
    const std::scoped_lock lock(radios.mutex);
    radios.all.erase(this);
}

void RadioThread::shutDown() {
    std::call_once(joined_, [this] {
        mailbox_.askToClose();
        thread_.join();
    });
}

void RadioThread::writeI2c(unsigned device, ByteView bytes) {
    mailbox_.call([&] { session_->writeI2c(device, bytes); });
}

Bytes RadioThread::readI2c(unsigned device, std::size_t count) {
    Bytes bytes;
    mailbox_.call([&] { bytes = session_->readI2c(device, count); });
    return bytes;
}

void RadioThread::writeUart(const std::string& line, ByteView bytes) {
    mailbox_.call([&] { session_->writeUart(line, bytes); });
}

Bytes RadioThread::readUart(const std::string& line) {
    Bytes bytes;
    // The radio's thread is busy looking for it, and the caller has a time-out to keep.
    if (context_.readings.connected()) mailbox_.call([&] { bytes = session_->readUart(line); });
    return bytes;
}

}  // namespace shortwave
