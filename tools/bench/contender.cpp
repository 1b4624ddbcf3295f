// An application that reads from any SoapySDR driver and throws the samples away.

#include <SoapySDR/Formats.h>
#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <thread>

#include "tools/bench/bench.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave::bench {
namespace {

struct Tally {
    std::atomic<std::uint64_t> samples = 0;
    std::atomic<std::uint64_t> overflows = 0;
};

void readUntilStopped(const std::stop_token& stop, SoapySDR::Device& device, const ReadingJob& job, Tally& tally) {
    std::vector<std::size_t> channels(job.channels);
    std::iota(channels.begin(), channels.end(), 0);
    SoapySDR::Stream* const stream = device.setupStream(SOAPY_SDR_RX, SOAPY_SDR_CF32, channels);
    const std::size_t mtu = device.getStreamMTU(stream);
    // With room to spare, for a driver that writes whole packets.
    std::vector<std::vector<Sample>> buffers(job.channels, std::vector<Sample>(mtu + 1024));
    std::vector<void*> addresses(job.channels);
    std::transform(buffers.begin(), buffers.end(), addresses.begin(), [](auto& buffer) { return buffer.data(); });
    std::vector<const void*> lent(job.channels);
    device.activateStream(stream);
    while (!stop.stop_requested()) {
        int flags = 0;
        long long time = 0;
        std::size_t handle = 0;
        const int got = job.direct ? device.acquireReadBuffer(stream, handle, lent.data(), flags, time)
                                   : device.readStream(stream, addresses.data(), mtu, flags, time);
        if (got > 0 && job.direct) device.releaseReadBuffer(stream, handle);
        tally.samples += std::max(got, 0);
        tally.overflows += got == SOAPY_SDR_OVERFLOW ? 1 : 0;
    }
    device.deactivateStream(stream);
    device.closeStream(stream);
}

void writeUntilStopped(const std::stop_token& stop, SoapySDR::Device& device) {
    device.setFrequency(SOAPY_SDR_TX, 0, 7.1e6);
    SoapySDR::Stream* const stream = device.setupStream(SOAPY_SDR_TX, SOAPY_SDR_CF32);
    const std::vector<Sample> samples(device.getStreamMTU(stream), {0.3F, 0.4F});
    const void* const buffer = samples.data();
    device.activateStream(stream);
    for (int flags = 0; !stop.stop_requested();) device.writeStream(stream, &buffer, samples.size(), flags);
    device.closeStream(stream);
}

}  // namespace

int measureReading(const ReadingJob& job) {
    const double megabytesBefore = residentMegabytes();
    const auto began = Clock::now();
    std::vector<DeviceOwner> devices;
    Tally tally;
    std::vector<std::jthread> threads;
    for (const std::string& arguments : job.devices) {
        SoapySDR::Device& device = *devices.emplace_back(openDevice(arguments));
        for (std::size_t channel = 0; channel < job.channels; ++channel)
            device.setSampleRate(SOAPY_SDR_RX, channel, job.rate);
        device.setFrequency(SOAPY_SDR_RX, 0, 7.1e6);
        if (!job.idle)
            threads.emplace_back([&](const std::stop_token& stop) { readUntilStopped(stop, device, job, tally); });
        if (job.transmit) threads.emplace_back([&](const std::stop_token& stop) { writeUntilStopped(stop, device); });
    }
    while (!job.idle && tally.samples == 0 && Clock::now() - began < 20s) std::this_thread::sleep_for(1ms);
    const Duration untilFirstSample = Clock::now() - began;
    std::this_thread::sleep_for(700ms);

    const std::uint64_t samplesBefore = tally.samples;
    const Usage start = Usage::now();
    std::this_thread::sleep_for(fromSeconds(job.seconds));
    const Usage end = Usage::now();
    fmt::print("share={} overflows={} first_ms={} megabytes_before={} ",
               static_cast<double>(tally.samples - samplesBefore) / toSeconds(end.time - start.time) / job.rate /
                   static_cast<double>(devices.size()),
               tally.overflows.load(), toSeconds(untilFirstSample) * 1e3, megabytesBefore);
    end.printSince(start);
    return job.idle || tally.samples != 0 ? 0 : 1;
}

}  // namespace shortwave::bench
