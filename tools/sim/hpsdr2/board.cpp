#include "tools/sim/hpsdr2/board.hpp"

#include <bit>

#include <fmt/format.h>

namespace shortwave::sim::hpsdr2 {
namespace {

int lowPassIn(std::uint32_t word) {
    return closedRelay(word, {23, 22, 21, 20, 31, 30, 29});
}

int receiveFilterIn(std::uint32_t word) {
    return closedRelay(word, {6, 5, 4, 1, 2, 3, 12});
}

bool isRate(std::uint64_t kilosamples) {
    return kilosamples >= 48 && kilosamples <= 1536 && kilosamples % 48 == 0 && std::has_single_bit(kilosamples / 48);
}

}  // namespace

void Board::check(unsigned ddcsFitted) const {
    if ((general[37] & 7U) != 0) world_->complain("a flag that switches on VNA mode was set, which emits a carrier");
    if (bitOf(ducSpecific[5], 0)) world_->complain("envelope mode was set");
    if (highPriority[1442] > 31 || highPriority[1443] > 31 || ducSpecific[58] > 31 || ducSpecific[59] > 31)
        world_->complain("an attenuation above 31 dB wrapped round");
    if (ducSpecific[6] > 127) world_->complain("the sidetone level is above 127");
    for (unsigned even = 0; even < 8; even += 2) {
        const bool differs = readBig(ddcSpecific, 18 + 6 * even, 2) != readBig(ddcSpecific, 24 + 6 * even, 2);
        if (paired(even) ? enabled(even + 1) || differs : ddcSpecific.at(1363 + even) != 0)
            world_->complain("a synchronous pair was set up wrongly");
    }
    if (hostKeys() != 0 && product_->filters != Filters::None && !obeysPaEnable() && !bitOf(alex(), 27))
        world_->complain("the host worked its keyer with the T/R relay open");
    for (unsigned ddc = 0; ddc < 80; ++ddc) {
        if (!enabled(ddc)) continue;
        if (ddc >= ddcsFitted) world_->complain(fmt::format("DDC {} was enabled, which it does not have", ddc));
        const auto rate = readBig(ddcSpecific, 18 + 6 * ddc, 2);
        if (!isRate(rate) || (product_->id == 0 && rate > 384))
            world_->complain("a DDC was given a rate that it does not have");
    }
}

double Board::rateOf(unsigned ddc) const {
    const auto rate = readBig(ddcSpecific, 18 + 6 * (paired(ddc) && product_->isSaturn() ? ddc | 1U : ddc), 2);
    if (world_->config.quirks.fixedRate != 0) return world_->config.quirks.fixedRate;
    return isRate(rate) ? 1000.0 * static_cast<double>(rate) : 48000;
}

double Board::frequencyAt(std::size_t offset) const {
    return static_cast<double>(readBig(highPriority, offset, 4)) * product_->clock / 0x1p32;
}

double Board::frequencyOf(unsigned ddc) const {
    return frequencyAt(9 + 4 * (paired(ddc) && product_->isSaturn() ? ddc & ~1U : ddc));
}

bool Board::hearsDac(unsigned ddc) const {
    return ddc == 1 && (product_->id == 2 ? paired() : ddcSpecific[23] == converters());
}

std::uint32_t Board::alex() const {
    if (!bitOf(general[59], 0) && !product_->isSaturn()) return 0;
    const auto word = static_cast<std::uint32_t>(readBig(highPriority, 1432, 4));
    const auto whileKeyed = static_cast<std::uint32_t>(readBig(highPriority, 1428, 2)) << 16U;
    return keyed() && obeysPaEnable() && (whileKeyed & 0x07000000U) != 0 ? whileKeyed | (word & 0xFFFFU) : word;
}

std::string Board::mainSocket() const {
    const std::uint32_t word = alex();
    const int input = closedRelay(word, {8, 9, 10});
    const bool routed = bitOf(word, product_->filters == Filters::BandPass ? 14 : 11);
    if (input != noFilter) return routed ? std::array{"XVTR", "EXT1", "EXT2"}.at(input) : "";
    if (bitOf(word, 11)) return "BYPASS";
    const int antenna = closedRelay(word, {24, 25, 26});
    return antenna == noFilter ? "" : fmt::format("ANT{}", antenna + 1);
}

Path Board::pathTo(unsigned converter) const {
    Path path{converter == 0 ? "ANT1" : fmt::format("RX{}", converter + 1),
              -1.0 * ((keyed() ? ducSpecific.at(59 - converter) : highPriority.at(1443 - converter)) & 31U)};
    path.phaseDegrees = 60.0 * converter;
    if (product_->id == 0) path.gainDb = bitOf(highPriority[1403], converter) ? -20 : 0;
    if (product_->filters == Filters::None) return path;
    if (converter == 0) path.socket = mainSocket();
    if (product_->filters == Filters::BandPass) {
        const auto word = converter == 0 ? alex() : static_cast<std::uint32_t>(readBig(highPriority, 1430, 2));
        passBandPass(path, receiveFilterIn(word));
        if (converter == 1 && (bitOf(word, 8) || (!bitOf(general[59], 1) && !product_->isSaturn())))
            path.socket.clear();
    } else if (converter == 0) {
        path.gainDb -= (bitOf(alex(), 13) ? 20 : 0) + (bitOf(alex(), 14) ? 10 : 0);
        passHighPass(path, receiveFilterIn(alex()));
        if (path.socket.starts_with("ANT")) passLowPass(path, lowPassIn(alex()));
    }
    return path;
}

void Board::tune(Downconverter& receiver, unsigned ddc) const {
    receiver.scale = 0.322;
    receiver.rate = rateOf(ddc);
    receiver.frequency = frequencyOf(ddc);
    receiver.path = pathTo(converterOf(ddc));
}

TransmitPath Board::transmitPath() const {
    const bool filtered = product_->filters != Filters::None;
    const int antenna = filtered ? closedRelay(alex(), {24, 25, 26}) : 0;
    return {.frequency = frequencyAt(329),
            .drive = highPriority[345],
            .amplifier = (!obeysPaEnable() || bitOf(general[58], 0)) && (!filtered || bitOf(alex(), 27)),
            .antenna = antenna,
            .lowPass = lowPassIn(alex()),
            .lowPassSuits = !filtered || (antenna != noFilter && lowPassSuits(lowPassIn(alex()), frequencyAt(329))),
            .receiverLossDb = -pathTo(0).gainDb,
            .keyerSending = keyerSending(),
            .lines = static_cast<unsigned>(highPriority[1401] >> 1U),
            .preamplifierIn = filtered && (bitOf(alex(), 3) ||
                                           (product_->filters == Filters::BandPass && bitOf(highPriority[1431], 3))),
            .ratedDrive = ratedDrive(product_->name, frequencyAt(329))};
}

void Board::writeStatus(ByteSpan packet) const {
    const auto put = [&](std::size_t offset, double value) { writeBig(packet, offset, 2, std::lround(value)); };
    packet[4] = static_cast<Byte>(0x10 | bitIf(world_->panel.ptt || keyerSending(), 0) | bitIf(world_->panel.dot, 1) |
                                  bitIf(world_->panel.dash, 2));
    put(6, keyed() || keyerSending() ? exciterReading : 0);
    for (unsigned converter = 0; converter < product_->converters; ++converter)
        packet[5] |= static_cast<Byte>(bitIf(pathTo(converter).overloaded(world_->config), converter));
    put(14, product_->bridge.forward(world_->panel, keyed() || keyerSending()));
    put(22, product_->bridge.reverse(world_->panel, keyed() || keyerSending()));
    // Where they meter nothing, the analogue inputs have the same voltages.
    put(49, product_->currentSlope != 0 ? 0 : supplyVolts / 0.005425);
    put(57, supplyVolts / 0.02553);
    put(55, product_->currentSlope != 0 ? (paAmperes * product_->currentSlope + product_->currentOffset) * 4095 / 5000
                                        : (paAmperes + 3) / 0.0101725);
    packet[59] = static_cast<Byte>(world_->panel.inputs);
}

void Board::describe(Facts& facts) const {
    const TransmitPath transmit = transmitPath();
    facts.insert({{"rate", rateOf(0)},
                  {"gain", pathTo(0).gainDb},
                  {"dither", ddcSpecific[5] & 1U},
                  {"randomizer", ddcSpecific[6] & 1U},
                  {"paired", paired()},
                  {"receivers", std::popcount(readLittle(ddcSpecific, 7, 4))},
                  {"outputs", highPriority[1401] >> 1U},
                  {"watchdog", general[38] & 1U},
                  {"clock_bits", general[57] | bitIf(bitOf(general[58], 3), 2)},
                  {"alex", alex()},
                  {"tx.frequency", transmit.frequency},
                  {"tx.drive", transmit.drive},
                  {"tx.amplifier", transmit.amplifier},
                  {"tx.transverter", highPriority[1400] & 1U},
                  {"keyer.delay", ducSpecific[13]},
                  {"keyer", bitOf(ducSpecific[5], 1)},
                  {"keyer.wpm", ducSpecific[9]},
                  {"keyer.mode_b", (ducSpecific[5] & 0x28U) == 0x28},
                  {"keyer.weight", ducSpecific[10]},
                  {"keyer.swap", bitOf(ducSpecific[5], 2)},
                  {"keyer.hang", readBig(ducSpecific, 11, 2)},
                  {"sidetone.hz", readBig(ducSpecific, 7, 2)},
                  {"sidetone.level", ducSpecific[6]},
                  {"mic.line", bitOf(ducSpecific[50], 0)},
                  {"mic.boost", bitOf(ducSpecific[50], 1)},
                  {"mic.ptt", !bitOf(ducSpecific[50], 2)},
                  {"mic.ptt_on_tip", bitOf(ducSpecific[50], 3)},
                  {"mic.xlr", bitOf(ducSpecific[50], 5)},
                  {"line_gain", 1.5 * ducSpecific[51] - 34.5},
                  {"keyer.strict", bitOf(ducSpecific[5], 6)},
                  {"cw.key", bitOf(hostKeys(), 0)},
                  {"cw.dot", bitOf(hostKeys(), 1)},
                  {"cw.dash", bitOf(hostKeys(), 2)},
                  {"speaker_mute", bitOf(highPriority[1400], 1)},
                  {"db9", highPriority[1402]},
                  {"bypass_jack", mainSocket() == "BYPASS"},
                  {"mic.bias", bitOf(ducSpecific[50], 4)}});
    for (unsigned ddc = 0; ddc < 16; ++ddc) {
        facts[fmt::format("rx{}.frequency", ddc)] = frequencyOf(ddc);
        facts[fmt::format("rx{}.rate", ddc)] = rateOf(ddc);
    }
}

}  // namespace shortwave::sim::hpsdr2
