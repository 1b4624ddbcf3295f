// An application in a process of its own, for tests that need one to be a rival, to be killed, or to exit rudely.
//
//   shortwave-tester stream ARGUMENTS   receives until it is killed
//   shortwave-tester exit ARGUMENTS     transmits, and calls exit() without closing anything

#include <SoapySDR/Formats.h>

#include <SoapySDR/Device.hpp>
#include <array>
#include <complex>
#include <cstdio>

int main(int count, char** arguments) {
    if (count != 3) return 2;
    const bool transmits = std::string(arguments[1]) == "exit";
    static SoapySDR::Device* const device = SoapySDR::Device::make("driver=shortwave," + std::string(arguments[2]));
    device->setFrequency(SOAPY_SDR_TX, 0, 7.1e6);
    SoapySDR::Stream* const stream = device->setupStream(transmits ? SOAPY_SDR_TX : SOAPY_SDR_RX, SOAPY_SDR_CF32);
    if (device->activateStream(stream) != 0) return 1;
    std::fputs("streaming\n", stderr);

    static std::array<std::complex<float>, 1024> samples;
    samples.fill({0.5F, 0});
    void* const buffer = samples.data();
    int flags = 0;
    long long time = 0;
    if (!transmits) {
        for (;;) device->readStream(stream, &buffer, samples.size(), flags, time);
    }
    for (double written = 0; written < device->getSampleRate(SOAPY_SDR_TX, 0) * 0.4;)
        written += std::max(device->writeStream(stream, &buffer, samples.size(), flags), 0);
    std::exit(0);
}
