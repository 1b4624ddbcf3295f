// Compiled once for each instruction set, which Highway chooses among at run time.

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "transport/samples/convert.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "transport/samples/convert_vector.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shortwave::HWY_NAMESPACE {

void convertEachPlain(const WireChannels& in, Scaling scaling, HostFormat format, void* const* out) {
    for (std::size_t channel = 0; channel < in.firsts.size(); ++channel)
        convertPlain(in[channel], scaling, format, out[channel]);
}

#if (HWY_TARGET & (HWY_SCALAR | HWY_EMU128 | HWY_SVE_256 | HWY_SVE2_128)) || HWY_HAVE_SCALABLE

void convertVector(const WireChannels& in, Scaling scaling, HostFormat format, void* const* out) {
    convertEachPlain(in, scaling, format, out);
}

#else

namespace hn = hwy::HWY_NAMESPACE;

// Each 16-byte block of a vector holds two samples. A load takes more bytes than its samples have, so the last
// vector of a run is loaded from `slack` bytes earlier, and nothing past the end is touched.
struct BlockLayout {
    std::size_t secondSample;
    std::size_t slack;
};

template <WireFormat Format, bool Packed>
constexpr BlockLayout blockLayout =
    Packed ? BlockLayout{sizeOf(Format), 16 - 2 * sizeOf(Format)} : BlockLayout{8, 8 - sizeOf(Format)};

// The byte shuffle that moves each value to the top of a 32-bit lane.
template <WireFormat Format>
constexpr std::array<Byte, 16> shuffleFor(std::size_t secondSample, std::size_t skipped) {
    constexpr Byte zero = 0x80;
    constexpr std::size_t width = sizeOf(Format) / 2;
    constexpr bool swapped = Format == WireFormat::Big24Swapped;
    constexpr bool bigEndian = swapped || Format == WireFormat::Big24;
    std::array<Byte, 16> shuffle{};
    for (std::size_t i = 0; i < shuffle.size(); ++i) {
        const std::size_t fromTop = 3 - i % 4;
        const std::size_t part = swapped ? 1 - i / 4 % 2 : i / 4 % 2;
        const std::size_t value = skipped + i / 8 * secondSample + part * width;
        shuffle[i] = fromTop < width ? static_cast<Byte>(value + (bigEndian ? fromTop : width - 1 - fromTop)) : zero;
    }
    return shuffle;
}

template <bool Packed, class D>
HWY_INLINE hn::Vec<D> gather(D d, const Byte* first, std::size_t stride) {
    constexpr std::size_t bytes = hn::MaxLanes(D());
    if constexpr (bytes == (Packed ? 16 : 8)) {
        return hn::LoadU(d, first);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d, gather<Packed>(half, first + bytes / 16 * stride, stride),
                           gather<Packed>(half, first, stride));
    }
}

template <WireFormat Format, class D, class V>
HWY_INLINE hn::Vec<D> toFloats(D d, V bytes, V shuffle) {
    if constexpr (Format == WireFormat::LittleFloat) {
        const auto values = hn::BitCast(d, bytes);
        const auto unit = hn::IfThenZeroElse(hn::IsNaN(values), hn::CopySign(hn::Set(d, 1.0F), values));
        return hn::IfThenElse(hn::IsFinite(values), values, unit);
    } else {
        return hn::ConvertTo(d, hn::BitCast(hn::RebindToSigned<D>(), hn::TableLookupBytesOr0(bytes, shuffle)));
    }
}

// The gain of each lane, with the wire's full scale and the host's folded in; all of those are powers of two.
template <WireFormat Format, typename Out, class D>
HWY_INLINE hn::Vec<D> laneGains(D d, Scaling scaling) {
    float gain = Format == WireFormat::LittleFloat ? scaling.gain : scaling.gain * 0x1p-31F;
    if constexpr (std::is_integral_v<Out>) gain *= float{std::numeric_limits<Out>::max() + 1};
    return hn::OddEven(hn::Set(d, scaling.conjugate ? -gain : gain), hn::Set(d, gain));
}

template <class D, typename Out>
HWY_INLINE void store(D d, hn::Vec<D> values, Out* out) {
    if constexpr (std::is_floating_point_v<Out>) {
        hn::StoreU(values, d, out);
    } else {
        constexpr float top = std::numeric_limits<Out>::max();
        const hn::Rebind<Out, D> narrow;
        const auto limited = hn::Min(hn::Max(values, hn::Set(d, -top - 1)), hn::Set(d, top));
        hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(limited)), narrow, out);
    }
}

// The vectors that begin at samples `from`, `from` + one vector and so on, before `until`, of every channel. Their
// loads begin `Slack` bytes early.
template <WireFormat Format, bool Packed, std::size_t Slack, typename Out, class D>
HWY_INLINE void convertRun(D d, const WireChannels in, std::size_t from, std::size_t until, Scaling scaling,
                           void* const* out) {
    alignas(16) static constexpr auto order = shuffleFor<Format>(blockLayout<Format, Packed>.secondSample, Slack);
    const hn::Repartition<Byte, D> bytes;
    const std::size_t stride = Packed ? sizeOf(Format) : in.stride;
    const auto shuffle = hn::LoadDup128(bytes, order.data());
    const auto gains = laneGains<Format, Out>(d, scaling);
    for (const Byte* const first : in.firsts) {
        Out* const values = static_cast<Out*>(*out++);
        HWY_UNROLL(2)
        for (std::size_t at = from; at < until; at += hn::MaxLanes(D()) / 2) {
            const auto loaded = gather<Packed>(bytes, first + at * stride - Slack, stride);
            store(d, hn::Mul(toFloats<Format>(d, loaded, shuffle), gains), values + 2 * at);
        }
    }
}

// The samples from `done` on, in the narrowest vector that covers them. False if there are too few for any.
template <WireFormat Format, bool Packed, typename Out, class D>
HWY_INLINE bool convertWith(D d, const WireChannels& in, Scaling scaling, void* const* out, std::size_t done = 0) {
    constexpr std::size_t step = hn::MaxLanes(D()) / 2;
    // The spare bytes of a load must lie within the two samples beside it.
    constexpr std::size_t slack = blockLayout<Format, Packed>.slack;
    constexpr std::size_t margin = slack > sizeOf(Format) ? 2 : 1;
    const bool fits = in.count >= step + 2 * margin - 1;
    if (fits && done + step + margin <= in.count) {
        const std::size_t until = done + (in.count - margin - done) / step * step;
        convertRun<Format, Packed, 0, Out>(d, in, std::exchange(done, until), until, scaling, out);
    }
    if constexpr (step > 2) {
        if (!fits || in.count - done <= step / 2)
            return convertWith<Format, Packed, Out>(hn::Half<D>(), in, scaling, out, done);
    }
    if (!fits) return false;
    const std::size_t last = in.count - step;
    if (done < last) convertRun<Format, Packed, 0, Out>(d, in, last - margin, last - margin + 1, scaling, out);
    convertRun<Format, Packed, slack, Out>(d, in, last, last + 1, scaling, out);
    return true;
}

// All the channels at once, because a frame of several receivers has so few samples of each that setting up would cost
// as much.
template <WireFormat Format, bool Packed, typename Out>
HWY_NOINLINE void convertLayout(const WireChannels& in, Scaling scaling, HostFormat format, void* const* out) {
    if (!convertWith<Format, Packed, Out>(hn::ScalableTag<float>(), in, scaling, out))
        convertEachPlain(in, scaling, format, out);
}

template <WireFormat Format, typename Out>
HWY_INLINE auto converterFor(std::size_t stride) {
    return stride == sizeOf(Format) ? convertLayout<Format, true, Out> : convertLayout<Format, false, Out>;
}

template <typename Out>
HWY_INLINE auto converterFor(const WireChannels& in) {
    switch (in.format) {
        case WireFormat::Big24: return converterFor<WireFormat::Big24, Out>(in.stride);
        case WireFormat::Big24Swapped: return converterFor<WireFormat::Big24Swapped, Out>(in.stride);
        case WireFormat::Little24: return converterFor<WireFormat::Little24, Out>(in.stride);
        case WireFormat::Little16: return converterFor<WireFormat::Little16, Out>(in.stride);
        case WireFormat::LittleFloat: return converterFor<WireFormat::LittleFloat, Out>(in.stride);
        case WireFormat::RealBig16:
        case WireFormat::RealLittle16: break;
    }
    return convertEachPlain;
}

// A pass of its own, since only a digital gain needs it.
void saturate(std::span<float> values) {
    const hn::ScalableTag<float> d;
    const std::size_t whole = values.size() - values.size() % hn::Lanes(d);
    for (std::size_t at = 0; at < whole; at += hn::Lanes(d))
        hn::StoreU(hn::Clamp(hn::LoadU(d, &values[at]), hn::Set(d, -1.0F), hn::Set(d, 1.0F)), d, &values[at]);
    for (float& value : values.subspan(whole)) value = std::clamp(value, -1.0F, 1.0F);
}

void convertVector(const WireChannels& in, Scaling scaling, HostFormat format, void* const* out) {
    auto converter = convertEachPlain;
    if (format == HostFormat::Cf32) converter = converterFor<float>(in);
    if (format == HostFormat::Cs16) converter = converterFor<std::int16_t>(in);
    if (format == HostFormat::Cs8) converter = converterFor<std::int8_t>(in);
    converter(in, scaling, format, out);
    if (format != HostFormat::Cf32 || scaling.gain == 1) return;
    for (void* const channel : std::span(out, in.firsts.size())) saturate({static_cast<float*>(channel), 2 * in.count});
}

#endif

}  // namespace shortwave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shortwave {

HWY_EXPORT(convertVector);

void convertChannels(const WireChannels& in, Scaling scaling, HostFormat format, std::span<void* const> out) {
    HWY_DYNAMIC_DISPATCH(convertVector)(in, scaling, format, out.data());
}

}  // namespace shortwave
#endif
