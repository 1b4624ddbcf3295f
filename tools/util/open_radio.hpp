#pragma once

#include <SoapySDR/Formats.h>

#include <SoapySDR/Device.hpp>
#include <functional>
#include <memory>
#include <optional>

#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"
#include "transport/samples/sample_format.hpp"

// A radio through the SoapySDR API, as any application has it. Failures throw, with the cause.
namespace shortwave::util {

using DeviceOwner = std::unique_ptr<SoapySDR::Device, void (*)(SoapySDR::Device*)>;

SoapySDR::Kwargs parseArguments(const std::string& text);
SoapySDR::KwargsList findRadios(const SoapySDR::Kwargs& arguments);
// Refuses to guess among several.
void requireOnlyOne(const std::vector<std::string>& labels);
DeviceOwner openOnlyRadio(const SoapySDR::Kwargs& arguments);

// An active receive stream.
class Reception : Pinned {
public:
    struct Block {
        // Or SoapySDR's error.
        int count;
        Duration time;
    };

    // Only read() serves a format other than CF32.
    Reception(SoapySDR::Device& device, const std::vector<std::size_t>& channels,
              const SoapySDR::Kwargs& arguments = {}, const std::string& format = SOAPY_SDR_CF32,
              std::optional<Duration> start = std::nullopt);
    ~Reception();

    Block read(std::span<void* const> buffers, std::size_t count);
    // That many unbroken samples of the first channel, or a whole frame if that ends sooner.
    std::vector<Sample> take(std::size_t count);
    // Drops whatever arrives next, and gives the time at which it ends. Nothing for a gap or a time-out.
    std::optional<Duration> skip();
    [[nodiscard]] double rate() const { return rate_; }

private:
    SoapySDR::Device& device_;
    std::size_t channels_;
    bool real_;
    double rate_;
    SoapySDR::Stream* stream_;
};

}  // namespace shortwave::util
