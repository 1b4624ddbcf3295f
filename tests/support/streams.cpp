#include "tests/support/streams.hpp"

#include <SoapySDR/Formats.hpp>
#include <algorithm>
#include <cstdio>
#include <cstring>

namespace shortwave::test {
namespace {

template <typename Value>
Samples widen(const Bytes& bytes, std::size_t count, bool complex, float fullScale) {
    Samples samples(count);
    for (std::size_t i = 0; i < count; ++i) {
        std::array<Value, 2> parts{};
        std::memcpy(parts.data(), &bytes[i * sizeof(Value) * (complex ? 2 : 1)], sizeof(Value) * (complex ? 2 : 1));
        samples[i] = {static_cast<float>(parts[0]) / fullScale, static_cast<float>(parts[1]) / fullScale};
    }
    return samples;
}

Samples asSamples(const Bytes& bytes, std::size_t count, const std::string& format) {
    if (format.ends_with("F32")) return widen<float>(bytes, count, format[0] == 'C', 1);
    if (format.ends_with("S16")) return widen<std::int16_t>(bytes, count, format[0] == 'C', 32768);
    return widen<std::int8_t>(bytes, count, true, 128);
}

void append(Chunk& whole, const Chunk& part) {
    if (whole.channels.empty()) whole.time = part.time;
    whole.channels.resize(part.channels.size());
    whole.flags = part.flags;
    for (std::size_t i = 0; i < part.channels.size(); ++i)
        whole.channels[i].insert(whole.channels[i].end(), part.channels[i].begin(), part.channels[i].end());
}

}  // namespace

StreamOwner::StreamOwner(SoapySDR::Device& owner, int direction, const Channels& ownChannels,
                         const std::string& ownFormat, const std::string& arguments)
    : device(owner),
      channels(ownChannels),
      format(ownFormat),
      handle(owner.setupStream(direction, ownFormat, ownChannels, SoapySDR::KwargsFromString(arguments))) {}

Reader::Reader(SoapySDR::Device& owner, const Channels& ownChannels, const std::string& arguments,
               const std::string& ownFormat, Start when)
    // The buffer outlasts a stall of the machine, unless a test asks for another.
    : StreamOwner(owner, rx, ownChannels, ownFormat, "buffer_ms=2000," + arguments) {
    if (when == Start::Now && device.activateStream(handle) != 0) throw std::runtime_error("the stream did not start");
}

Chunk Reader::read(std::size_t count, long timeoutUs) {
    constexpr Byte guard = 0xA5;
    const std::size_t size = SoapySDR::formatToSize(format);
    std::vector<Bytes> buffers(channels.size(), Bytes(count * size + 64, guard));
    std::vector<void*> addresses(buffers.size());
    std::transform(buffers.begin(), buffers.end(), addresses.begin(), [](Bytes& buffer) { return buffer.data(); });
    Chunk chunk{.flags = -1};
    chunk.code = device.readStream(handle, addresses.data(), count, chunk.flags, chunk.time, timeoutUs);
    EXPECT_NE(chunk.code, 0);
    EXPECT_EQ(chunk.flags & ~(SOAPY_SDR_HAS_TIME | SOAPY_SDR_END_BURST), 0);
    if (chunk.code <= 0) return chunk;
    EXPECT_LE(chunk.code, count);
    EXPECT_NE(chunk.flags & SOAPY_SDR_HAS_TIME, 0);
    for (const Bytes& buffer : buffers) {
        EXPECT_EQ(std::count(buffer.end() - 64, buffer.end(), guard), 64) << "it wrote past the buffer";
        chunk.channels.push_back(asSamples(buffer, chunk.code, format));
    }
    return chunk;
}

Chunk Reader::next(std::size_t count) {
    for (const auto deadline = Clock::now() + patience; Clock::now() < deadline;) {
        if (Chunk chunk = read(count); chunk.code != SOAPY_SDR_TIMEOUT) return chunk;
    }
    throw std::runtime_error("no samples came");
}

Chunk Reader::collect(std::size_t count) {
    Chunk whole;
    while (whole.channels.empty() || whole.channels[0].size() < count) {
        const Chunk part = next(count - (whole.channels.empty() ? 0 : whole.channels[0].size()));
        if (part.code == SOAPY_SDR_OVERFLOW) whole = {};
        if (part.code > 0) append(whole, part);
        if (part.code == SOAPY_SDR_STREAM_ERROR) throw std::runtime_error("the stream failed");
    }
    return whole;
}

Chunk Reader::burst() {
    Chunk whole;
    while (!whole.endsBurst()) {
        const Chunk part = next(5000);
        if (part.code > 0) append(whole, part);
        if (part.code < 0) whole.code = part.code;
    }
    return whole;
}

double Reader::level(double hertz, std::size_t position) {
    const long long now = device.getHardwareTime();
    for (Chunk old = read(4096, 0); old.code != SOAPY_SDR_TIMEOUT && old.time < now;) old = read(4096, 0);
    return levelAt(collect(2048).channels[position], rate(), hertz - device.getFrequency(rx, channels[position]));
}

bool Reader::hears(double hertz, double dbfs, std::size_t position) {
    double heard = 0;
    const bool reached = eventually([&] { return std::abs((heard = level(hertz, position)) - dbfs) < 0.5; });
    if (!reached) std::printf("heard %.1f dBFS at %.0f Hz, and not %.1f\n", heard, hertz, dbfs);
    return reached;
}

CountAudit Reader::audit(std::vector<unsigned> receivers) const {
    if (receivers.empty()) receivers.assign(channels.begin(), channels.end());
    return {rate(), receivers};
}

void Reader::feed(CountAudit& audit, const std::function<bool()>& done, std::size_t count) {
    for (const auto deadline = Clock::now() + patience; !done() && audit.problem.empty();) {
        if (Clock::now() > deadline)
            throw std::runtime_error("the stream did not get there: " + std::to_string(audit.gaps.size()) + " gaps");
        const Chunk chunk = read(count);
        if (chunk.code == SOAPY_SDR_OVERFLOW) audit.overflow();
        if (chunk.code > 0)
            audit.samples(chunk.time,
                          std::vector<std::span<const Sample>>(chunk.channels.begin(), chunk.channels.end()));
    }
    if (!audit.problem.empty()) throw std::runtime_error(audit.problem);
}

void Reader::feed(CountAudit& audit, Duration length) {
    const auto enough = audit.delivered + static_cast<std::uint64_t>(samplesIn(length, rate()));
    feed(audit, [&] { return audit.delivered >= enough; });
}

void Reader::feedPastGap(CountAudit& audit, std::size_t gaps) {
    feed(audit, [&] { return audit.gaps.size() >= gaps; });
    feed(audit, 80ms);
}

Writer::Writer(SoapySDR::Device& owner, const std::string& ownFormat, const Channels& ownChannels)
    : StreamOwner(owner, tx, ownChannels, ownFormat, "") {
    if (device.activateStream(handle) != 0) throw std::runtime_error("the stream did not start");
}

int Writer::write(std::span<const Sample> samples, int flags, long long timeNs) {
    std::vector<std::array<std::int16_t, 2>> words(samples.size());
    const auto word = [](float value) { return static_cast<std::int16_t>(sim::quantise(value, 16)); };
    if (format == SOAPY_SDR_CS16)
        std::transform(samples.begin(), samples.end(), words.begin(), [&](Sample sample) {
            return std::array{word(sample.real()), word(sample.imag())};
        });
    for (std::size_t done = 0; done < samples.size();) {
        const void* const buffer = format == SOAPY_SDR_CS16 ? static_cast<const void*>(&words[done]) : &samples[done];
        int given = done == 0 ? flags : flags & ~SOAPY_SDR_HAS_TIME;
        const int taken = device.writeStream(handle, &buffer, samples.size() - done, given, timeNs, 1000000);
        EXPECT_NE(taken, 0);
        if (taken <= 0) return taken;
        done += static_cast<std::size_t>(taken);
    }
    return 0;
}

Event Writer::nextEvent() {
    Event event{SOAPY_SDR_TIMEOUT, 0, 0};
    std::size_t mask = 0;
    eventually([&] {
        return (event.code = device.readStreamStatus(handle, mask, event.flags, event.time, 100000)) !=
               SOAPY_SDR_TIMEOUT;
    });
    return event;
}

Event Writer::nextBesideUnderflow() {
    for (;;) {
        if (const Event event = nextEvent(); event.code != SOAPY_SDR_UNDERFLOW) return event;
    }
}

bool Writer::endsUnbroken() {
    const Event first = nextEvent();
    const Event last = first.code == SOAPY_SDR_UNDERFLOW ? nextBesideUnderflow() : first;
    EXPECT_EQ(last.code, 0);
    EXPECT_NE(last.flags & SOAPY_SDR_END_BURST, 0);
    return first.code != SOAPY_SDR_UNDERFLOW;
}

void Writer::send(std::span<const Sample> samples) {
    ASSERT_EQ(write(samples, SOAPY_SDR_END_BURST), 0);
    endsUnbroken();
}

Carrier::Carrier(Writer& writer)
    : thread_([this, &writer] {
          const Samples samples(static_cast<std::size_t>(writer.rate() / 100), Sample{0.5F, 0});
          while (!stopping_) refused = writer.write(samples) == SOAPY_SDR_STREAM_ERROR || refused;
      }) {}

void Carrier::stop() {
    stopping_ = true;
    if (thread_.joinable()) thread_.join();
}

}  // namespace shortwave::test
