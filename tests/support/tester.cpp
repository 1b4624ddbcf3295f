// An application in a process of its own, for tests that need one to be a rival, to be killed, or to exit rudely.
//
//   shortwave-tester MODE ARGUMENTS
//
//   stream    receives until it is killed
//   cw        the same, with the keyer's key held down
//   idle      the same, with a transmit stream that it never writes to
//   exit      transmits, and calls exit() without closing anything
//   carrier   transmits until it is killed
//   fork      the same, with a forked child that outlives it
//   handler   the same, and deactivates the stream in its SIGINT handler
//
// It says on standard error when it streams, and when tx_fault changes.

#include <SoapySDR/Formats.h>
#include <unistd.h>

#include <SoapySDR/Device.hpp>
#include <array>
#include <complex>
#include <csignal>
#include <cstdio>
#include <thread>

namespace {

SoapySDR::Device* device;
SoapySDR::Stream* stream;

void deactivateOnInterrupt() {
    std::signal(SIGINT, [](int) { _exit(device->deactivateStream(stream)); });
    // So that any thread of the module's that takes signals would get it first.
    sigset_t interrupt;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    std::thread([] {
        for (;;) pause();
    }).detach();
    pthread_sigmask(SIG_BLOCK, &interrupt, nullptr);
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 3) return 2;
    const std::string mode = arguments[1];
    const bool transmits = mode != "stream" && mode != "idle" && mode != "cw";
    setpgid(0, 0);
    device = SoapySDR::Device::make("driver=shortwave," + std::string(arguments[2]));
    device->setFrequency(SOAPY_SDR_TX, 0, 7.1e6);
    stream = device->setupStream(transmits ? SOAPY_SDR_TX : SOAPY_SDR_RX, SOAPY_SDR_CF32);
    if (device->activateStream(stream) != 0) return 1;
    if (mode == "idle") device->activateStream(device->setupStream(SOAPY_SDR_TX, SOAPY_SDR_CF32));
    if (mode == "cw") device->writeSetting("cw_key", "true");
    if (mode == "handler") deactivateOnInterrupt();
    if (mode == "fork" && fork() == 0) {
        sleep(100);
        _exit(0);
    }
    std::fputs("streaming\n", stderr);

    static std::array<std::complex<float>, 1024> samples;
    samples.fill({0.5F, 0});
    void* const buffer = samples.data();
    int flags = 0;
    long long time = 0;
    std::string fault;
    for (double written = 0; mode != "exit" || written < device->getSampleRate(SOAPY_SDR_TX, 0) * 0.4;) {
        if (transmits) written += std::max(device->writeStream(stream, &buffer, samples.size(), flags), 0);
        if (!transmits) device->readStream(stream, &buffer, samples.size(), flags, time);
        const std::string now = device->readSensor("tx_fault");
        if (now != fault) std::fprintf(stderr, "tx_fault=%s\n", now.c_str());
        fault = now;
    }
    std::exit(0);
}
