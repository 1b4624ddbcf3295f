#include <hwy/targets.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <random>

#include "tests/support/hex.hpp"

namespace shortwave::test {
namespace {

using testing::ElementsAre;

TEST(Conversion, TheSignExtremesComeOutAsStated) {
    EXPECT_THAT(decoded(WireFormat::Big24, hex("80 00 00 7F FF FF  FF FF FF 00 00 01"), 6, 2),
                ElementsAre(Sample(-1, 1 - 0x1p-23F), Sample(-0x1p-23F, 0x1p-23F)));
    EXPECT_THAT(decoded(WireFormat::Big24, hex("40 00 00 80 00 00"), 6, 1, true), ElementsAre(Sample(0.5F, 1)));
    EXPECT_THAT(decoded(WireFormat::Big24Swapped, hex("40 00 00 80 00 00"), 6, 1), ElementsAre(Sample(-1, 0.5F)));
    EXPECT_THAT(decoded(WireFormat::Little24, hex("00 00 80 00 00 40"), 6, 1), ElementsAre(Sample(-1, 0.5F)));
    EXPECT_THAT(decoded(WireFormat::Little16, hex("00 80 FF 7F"), 4, 1), ElementsAre(Sample(-1, 1 - 0x1p-15F)));

    std::array<std::int16_t, 4> words{};
    convert({WireFormat::Big24, hex("7F FF FF 80 00 00  00 00 81 FF FF 7F").data(), 6, 2}, {1, true}, HostFormat::Cs16,
            words.data());
    EXPECT_THAT(words, ElementsAre(32767, 32767, 1, 1));
    EXPECT_EQ(toWord(7, 16) & 0xFFFFU, 0x7FFF);
    EXPECT_EQ(toWord(-7, 24) & 0xFFFFFFU, 0x800001);
    EXPECT_EQ(toWord(NAN, 16), 0);
}

Bytes awkwardBytes(std::size_t size, std::mt19937& random) {
    constexpr std::array<Byte, 6> extremes{0x00, 0x7F, 0x80, 0xFF, 0xFF, 0x7F};
    Bytes bytes(size);
    for (Byte& byte : bytes)
        byte = random() % 2 == 0 ? extremes.at(random() % extremes.size()) : static_cast<Byte>(random());
    return bytes;
}

void expectSameAsPlain(WireFormat format, std::size_t stride, std::size_t count, std::mt19937& random) {
    // Exactly as long as the samples, so that a sanitizer sees any byte read beyond them.
    const Bytes bytes = awkwardBytes((count - 1) * stride + sizeOf(format), random);
    for (const HostFormat host : {HostFormat::Cf32, HostFormat::Cs16, HostFormat::Cs8}) {
        for (const Scaling scaling : {Scaling{1, false}, Scaling{1, true}, Scaling{3.7F, true}}) {
            Bytes fast(count * sizeOf(host));
            Bytes plain(fast.size());
            convert({format, bytes.data(), stride, count}, scaling, host, fast.data());
            convertPlain({format, bytes.data(), stride, count}, scaling, host, plain.data());
            ASSERT_EQ(fast, plain) << "format " << static_cast<int>(format) << " stride " << stride << " count "
                                   << count << " to " << static_cast<int>(host);
        }
    }
}

TEST(Conversion, AFramesReceiversConvertTogetherAsTheyDoOneByOne) {
    std::mt19937 random(2);
    for (std::size_t receivers = 1; receivers <= 12; ++receivers) {
        const std::size_t stride = 6 * receivers + 2;
        const std::size_t count = 504 / stride;
        const Bytes rows = awkwardBytes(count * stride - 2, random);
        std::vector<Sample> together(receivers * count);
        std::vector<Sample> apart(together.size());
        std::vector<const Byte*> firsts;
        std::vector<void*> places;
        for (std::size_t receiver = 0; receiver < receivers; ++receiver) {
            firsts.push_back(&rows[6 * receiver]);
            places.push_back(&together[receiver * count]);
            convertPlain({WireFormat::Big24Swapped, firsts.back(), stride, count}, {2.5F, true}, HostFormat::Cf32,
                         &apart[receiver * count]);
        }
        convertChannels({WireFormat::Big24Swapped, firsts, stride, count}, {2.5F, true}, HostFormat::Cf32, places);
        EXPECT_EQ(together, apart) << receivers;
    }
}

TEST(Conversion, EveryInstructionSetMatchesThePlainLoopBitForBit) {
    std::mt19937 random(1);
    std::string tried;
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        tried += std::string(hwy::TargetName(target)) + " ";
        SCOPED_TRACE(hwy::TargetName(target));
        for (const WireFormat format : {WireFormat::Big24, WireFormat::Big24Swapped, WireFormat::Little24,
                                        WireFormat::Little16, WireFormat::LittleFloat}) {
            for (const std::size_t stride :
                 {sizeOf(format), sizeOf(format) + 2, 2 * sizeOf(format), 12 * sizeOf(format) + 2}) {
                for (const std::size_t count : {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 17, 19, 25, 63, 119, 238})
                    expectSameAsPlain(format, stride, count, random);
            }
        }
    }
    hwy::SetSupportedTargetsForTest(0);
    std::printf("tried: %s\n", tried.c_str());
#ifdef __aarch64__
    EXPECT_THAT(tried, testing::HasSubstr("NEON"));
#endif
}

}  // namespace
}  // namespace shortwave::test
