#pragma once

#include "tests/support/rig.hpp"
#include "tools/bench/count_audit.hpp"

namespace shortwave::test {

using bench::CountAudit;
using Channels = std::vector<std::size_t>;

class StreamOwner : Pinned {
public:
    StreamOwner(SoapySDR::Device& owner, int direction, const Channels& ownChannels, const std::string& ownFormat,
                const std::string& arguments);
    ~StreamOwner() { device.closeStream(handle); }

    void start() { ASSERT_EQ(device.activateStream(handle), 0); }
    void stop() { ASSERT_EQ(device.deactivateStream(handle), 0); }

    SoapySDR::Device& device;
    const Channels channels;
    const std::string format;
    SoapySDR::Stream* const handle;
};

struct Chunk {
    int code = 0;
    int flags = 0;
    long long time = 0;
    // As floats, whatever the format.
    std::vector<Samples> channels;

    [[nodiscard]] bool endsBurst() const { return (flags & SOAPY_SDR_END_BURST) != 0; }
};

class Reader : public StreamOwner {
public:
    enum class Start { Now, Later };

    explicit Reader(SoapySDR::Device& owner, const Channels& ownChannels = {0}, const std::string& arguments = "",
                    const std::string& ownFormat = SOAPY_SDR_CF32, Start when = Start::Now);

    // One call, into buffers whose ends are guarded.
    Chunk read(std::size_t count = 1024, long timeoutUs = 100000);
    // The next call that is no time-out.
    Chunk next(std::size_t count = 1024);
    // That many samples with no gap among them.
    Chunk collect(std::size_t count);
    // Up to the next END_BURST. `code` is OVERFLOW if there was one on the way.
    Chunk burst();
    [[nodiscard]] double rate() const { return device.getSampleRate(rx, channels[0]); }

    // Of fresh samples, at an absolute frequency.
    double level(double hertz, std::size_t position = 0);
    bool hears(double hertz, double dbfs, std::size_t position = 0);

    // `receivers` are the radio's own numbers, if they differ from the channels.
    [[nodiscard]] CountAudit audit(std::vector<unsigned> receivers = {}) const;
    // Reads into the audit until the condition holds, and expects no problem.
    void feed(CountAudit& audit, const std::function<bool()>& done, std::size_t count = 1024);
    void feed(CountAudit& audit, Duration length);
    // Until there are that many gaps, and a little beyond.
    void feedPastGap(CountAudit& audit, std::size_t gaps);
};

struct Event {
    int code;
    int flags;
    long long time;
};

class Writer : public StreamOwner {
public:
    explicit Writer(SoapySDR::Device& owner, const std::string& ownFormat = SOAPY_SDR_CF32,
                    const Channels& ownChannels = {0});

    // All of it, however many calls that takes. Returns 0, or the error that stopped it.
    int write(std::span<const Sample> samples, int flags = 0, long long timeNs = 0);
    Event nextEvent();
    // Skips underflows, which a stall of the machine may cause at any time.
    Event nextBesideUnderflow();
    // Waits for the end of a burst. False if an underflow came first.
    bool endsUnbroken();
    // A whole burst, and the wait for its end.
    void send(std::span<const Sample> samples);
    [[nodiscard]] double rate() const { return device.getSampleRate(tx, channels[0]); }
};

// Writes a tone for as long as it lives, as a stuck application would.
class Carrier : Pinned {
public:
    explicit Carrier(Writer& writer);
    ~Carrier() { stop(); }
    void stop();

    std::atomic<bool> refused = false;

private:
    std::atomic<bool> stopping_ = false;
    std::thread thread_;
};

}  // namespace shortwave::test
