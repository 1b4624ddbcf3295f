#include "tools/sim/bitstream.hpp"

#include <algorithm>
#include <random>

namespace shortwave::sim {
namespace {

// A number that is stored one bit to a byte, lowest first.
struct Lane {
    std::size_t first;
    std::size_t bits;
    unsigned bit;

    [[nodiscard]] std::uint64_t read(ByteView image) const {
        std::uint64_t value = 0;
        for (std::size_t i = bits; i-- > 0;) value = value << 1U | bitIf(bitOf(image[first + i], bit), 0);
        return value;
    }

    void write(ByteSpan image, std::uint64_t value) const {
        for (std::size_t i = 0; i < bits; ++i)
            image[first + i] = static_cast<Byte>((image[first + i] & ~(1U << bit)) | bitIf(bitOf(value, i), bit));
    }
};

constexpr Lane chipLane{33, 40, 1};
constexpr Lane lengthLane{48, 25, 2};

bool beginsAfter(ByteView image, std::size_t lead) {
    return image.size() > 256 && asText(image).find_first_not_of('\xFF') == lead;
}

Bytes noiseBetween(std::size_t lead, std::size_t size, std::size_t tail) {
    Bytes image(size, 0xFF);
    std::minstd_rand random;
    for (std::size_t i = lead; i < size - tail; ++i) image[i] = static_cast<Byte>(random());
    image[lead] = 0x6A;
    return image;
}

}  // namespace

bool configures(ByteView image, Fpga fpga) {
    return beginsAfter(image, 32) && Fpga{chipLane.read(image)} == fpga && lengthLane.read(image) <= 8 * image.size();
}

bool configuresCycloneII(ByteView image) {
    return beginsAfter(image, 16) && readLittle(image, 21, 3) <= 8 * image.size();
}

bool configuresCycloneV(ByteView image) {
    return beginsAfter(image, 128);
}

std::string dummyImage(Fpga fpga, std::size_t size) {
    Bytes image = noiseBetween(32, size, 74);
    chipLane.write(image, static_cast<std::uint64_t>(fpga));
    lengthLane.write(image, 8 * size - 9);
    unsigned crc = 0xFFFF;
    for (std::size_t bit = 0; bit < 8 * chipLane.bits; ++bit)
        crc = crc >> 1U ^ (bitOf(crc, 0) != bitOf(image[chipLane.first + bit / 8], bit % 8) ? 0xA001U : 0U);
    writeLittle(image, 73, 2, crc);
    return std::string(asText(image));
}

std::string dummyCycloneIIImage(std::size_t size) {
    Bytes image = noiseBetween(16, size, 45);
    for (const std::size_t copy : {16, 25, 34}) {
        writeBig(image, copy, 5, 0x6AD6FF7F00);
        writeLittle(image, copy + 5, 4, 8 * size);
    }
    return std::string(asText(image));
}

}  // namespace shortwave::sim
