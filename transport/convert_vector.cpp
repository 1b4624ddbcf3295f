// Compiled once for each instruction set, which Highway chooses among at run time.

#include <array>
#include <limits>

#include "transport/convert.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "transport/convert_vector.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace shortwave::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SVE_256 || HWY_TARGET == HWY_SVE2_128

void convertVector(const WireSamples& in, Scaling scaling, HostFormat format, void* out) {
    convertPlain(in, scaling, format, out);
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
HWY_INLINE void store(D d, hn::Vec<D> values, bool saturate, Out* out) {
    if constexpr (std::is_floating_point_v<Out>) {
        hn::StoreU(saturate ? hn::Min(hn::Max(values, hn::Set(d, -1.0F)), hn::Set(d, 1.0F)) : values, d, out);
    } else {
        constexpr float top = std::numeric_limits<Out>::max();
        const hn::Rebind<Out, D> narrow;
        const auto limited = hn::Min(hn::Max(values, hn::Set(d, -top - 1)), hn::Set(d, top));
        hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(limited)), narrow, out);
    }
}

// False if there are too few samples for even the narrowest vector.
template <WireFormat Format, bool Packed, class D, typename Out>
HWY_INLINE bool convertWith(D d, const WireSamples& in, Scaling scaling, Out* out) {
    constexpr std::size_t step = hn::MaxLanes(D()) / 2;
    // The spare bytes of a load must lie within the two samples beside it.
    constexpr BlockLayout layout = blockLayout<Format, Packed>;
    constexpr std::size_t margin = layout.slack > sizeOf(Format) ? 2 : 1;
    const std::size_t count = in.count;
    if (count < step + 2 * margin - 1) {
        if constexpr (step > 2) return convertWith<Format, Packed>(hn::Half<D>(), in, scaling, out);
        return false;
    }
    alignas(16) static constexpr auto forward = shuffleFor<Format>(layout.secondSample, 0);
    alignas(16) static constexpr auto backward = shuffleFor<Format>(layout.secondSample, layout.slack);
    const hn::Repartition<Byte, D> bytes;
    const auto gains = laneGains<Format, Out>(d, scaling);
    const bool saturate = scaling.gain != 1;
    const Byte* const first = in.first;
    const std::size_t stride = Packed ? sizeOf(Format) : in.stride;
    const auto convertAt = [&](std::size_t i, std::size_t slack, hn::Vec<decltype(bytes)> shuffle) HWY_ATTR {
        const auto loaded = gather<Packed>(bytes, first + i * stride - slack, stride);
        store(d, hn::Mul(toFloats<Format>(d, loaded, shuffle), gains), saturate, out + 2 * i);
    };

    const auto shuffle = hn::LoadDup128(bytes, forward.data());
    std::size_t done = 0;
    for (; done + step + margin <= count; done += step) convertAt(done, 0, shuffle);
    const auto lastShuffle = hn::LoadDup128(bytes, backward.data());
    if (done + step < count) convertAt(count - step - margin, 0, shuffle);
    convertAt(count - step, layout.slack, lastShuffle);
    return true;
}

template <WireFormat Format, typename Out>
bool convertFormat(const WireSamples& in, Scaling scaling, Out* out) {
    const hn::ScalableTag<float> d;
    if (in.stride == sizeOf(Format)) return convertWith<Format, true>(d, in, scaling, out);
    return convertWith<Format, false>(d, in, scaling, out);
}

template <typename Out>
bool convertTo(const WireSamples& in, Scaling scaling, Out* out) {
    switch (in.format) {
        case WireFormat::Big24: return convertFormat<WireFormat::Big24>(in, scaling, out);
        case WireFormat::Big24Swapped: return convertFormat<WireFormat::Big24Swapped>(in, scaling, out);
        case WireFormat::Little24: return convertFormat<WireFormat::Little24>(in, scaling, out);
        case WireFormat::Little16: return convertFormat<WireFormat::Little16>(in, scaling, out);
        case WireFormat::LittleFloat: return convertFormat<WireFormat::LittleFloat>(in, scaling, out);
        case WireFormat::RealBig16:
        case WireFormat::RealLittle16: break;
    }
    return false;
}

void convertVector(const WireSamples& in, Scaling scaling, HostFormat format, void* out) {
    if (format == HostFormat::Cf32 && convertTo(in, scaling, static_cast<float*>(out))) return;
    if (format == HostFormat::Cs16 && convertTo(in, scaling, static_cast<std::int16_t*>(out))) return;
    if (format == HostFormat::Cs8 && convertTo(in, scaling, static_cast<std::int8_t*>(out))) return;
    convertPlain(in, scaling, format, out);
}

#endif

}  // namespace shortwave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shortwave {

HWY_EXPORT(convertVector);

void convert(const WireSamples& in, Scaling scaling, HostFormat format, void* out) {
    HWY_DYNAMIC_DISPATCH(convertVector)(in, scaling, format, out);
}

}  // namespace shortwave
#endif
