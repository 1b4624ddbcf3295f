// Each wire format's conversion to CF32, a packet's worth at a time, beside the plain loop.

#include <benchmark/benchmark.h>

#include <array>
#include <numeric>

#include "transport/samples/convert.hpp"

namespace shortwave::bench {
namespace {

struct Layout {
    const char* name;
    WireFormat format;
    std::size_t stride;
    std::size_t count;
    std::size_t channels = 1;
};

constexpr std::array layouts{
    Layout{"24-bit big-endian, Protocol 2", WireFormat::Big24, 6, 238},
    Layout{"24-bit big-endian, Protocol 1 with 1 receiver", WireFormat::Big24Swapped, 8, 63},
    Layout{"24-bit big-endian, Protocol 1 with 4 receivers", WireFormat::Big24Swapped, 26, 19, 4},
    Layout{"24-bit big-endian, Protocol 1 with 12 receivers", WireFormat::Big24Swapped, 74, 6, 12},
    Layout{"24-bit little-endian, RFspace", WireFormat::Little24, 6, 240},
    Layout{"24-bit little-endian, RFspace with 2 channels", WireFormat::Little24, 12, 120, 2},
    Layout{"16-bit, RFspace", WireFormat::Little16, 4, 256},
    Layout{"float, TangerineSDR with 3 channels", WireFormat::LittleFloat, 24, 341, 3},
};

void convertEachPlain(const WireChannels& in, Scaling scaling, HostFormat format, std::span<void* const> out) {
    for (std::size_t channel = 0; channel < out.size(); ++channel)
        convertPlain(in[channel], scaling, format, out[channel]);
}

void timeConversion(benchmark::State& state, Layout layout, decltype(&convertChannels) function) {
    Bytes bytes(layout.stride * layout.count);
    std::iota(bytes.begin(), bytes.end(), 0);
    for (Byte& byte : bytes) byte = layout.format == WireFormat::LittleFloat ? byte % 8 + 56 : byte;
    std::vector<Sample> out(layout.count * layout.channels);
    std::vector<const Byte*> firsts;
    std::vector<void*> places;
    for (std::size_t channel = 0; channel < layout.channels; ++channel) {
        firsts.push_back(&bytes[channel * sizeOf(layout.format)]);
        places.push_back(&out[channel * layout.count]);
    }
    for ([[maybe_unused]] auto pass : state) {
        function({layout.format, firsts, layout.stride, layout.count}, {}, HostFormat::Cf32, places);
        benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * out.size()));
}

}  // namespace
}  // namespace shortwave::bench

int main(int count, char** arguments) {
    using namespace shortwave;
    for (const bench::Layout& layout : bench::layouts) {
        benchmark::RegisterBenchmark((std::string(layout.name) + "/vector").c_str(), bench::timeConversion, layout,
                                     &convertChannels);
        benchmark::RegisterBenchmark((std::string(layout.name) + "/plain").c_str(), bench::timeConversion, layout,
                                     &bench::convertEachPlain);
    }
    benchmark::Initialize(&count, arguments);
    benchmark::RunSpecifiedBenchmarks();
}
