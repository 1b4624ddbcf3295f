#include "tools/sim/hpsdr1/board.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shortwave::sim::hpsdr1 {
namespace {

int edgesBelow(std::initializer_list<double> edges, double hertz) {
    return static_cast<int>(std::count_if(edges.begin(), edges.end(), [&](double edge) { return hertz >= edge; }));
}

}  // namespace

int manualLowPass(unsigned relays) {
    return closedRelay(relays, {3, 2, 1, 0, 6, 5, 4});
}

int automaticLowPass(double hertz) {
    return edgesBelow({2400001, 4500001, 8000001, 15000001, 22000001, 32000001}, hertz);
}

Board::Board(World& world, const Product& product)
    : world_(world),
      product_(product),
      fitted_(world.config.quirks.receivers != 0 ? world.config.quirks.receivers : product.receivers) {
    for (unsigned receiver = 0; receiver < 16; ++receiver) receivers_.emplace_back(world.config, receiver);
    world.transmitter.rate = 48000;
    world.transmitter.capacity = product.queueRows;
    registers_[0x0E] = 31U << 8U;
    registers_[0x17] = 0x0C14;
    if (product.kind == Kind::Lite2) registers_[0x0A] = 0x40 | 31U;
    // Apollo in place of Alex.
    if (product.kind == Kind::Hermes) registers_[0x09] = 1U << 21U;
    if (!world.config.quirks.leftInUse) return;
    // As another program left it: deaf in every way, with the keyer on and the drive up.
    registers_[0x00] = 0x03FE6382;
    registers_[0x09] = 0xFF400000;
    registers_[0x0A] = product.kind == Kind::Lite2 ? 0x40 : 0x3F;
    registers_[0x0E] = 0x55150000;
    registers_[0x0F] = 1U << 24U;
}

bool Board::delivers() const {
    return product_.kind != Kind::Atlas || field(0, 30) != 0;
}

double Board::rate() const {
    return world_.config.quirks.fixedRate != 0 ? world_.config.quirks.fixedRate : rate_;
}

double Board::frequencyOf(unsigned receiver) const {
    if (product_.kind == Kind::Janus) return 0;
    const bool simplex = field(0, 2) == 0 && count() == 1 && product_.kind < Kind::Pitaya;
    if (simplex) return registers_[1];
    const unsigned sharing = product_.id == 5 || product_.id == 10 ? 3 : 2;
    return frequencies_.at(field(0, 7) != 0 && receiver < sharing ? 0 : receiver % frequencies_.size());
}

unsigned Board::converterOf(unsigned receiver) const {
    if (product_.kind == Kind::Pitaya) return receiver == 1 ? 1 : 0;
    if (product_.kind != Kind::TwoConverters && product_.kind != Kind::OrionMk2) return 0;
    return field(0x0E, receiver < 4 ? 24 + 2 * receiver : 16 + 2 * (receiver - 4));
}

double Board::gainOf(unsigned converter) const {
    const double low5 = field(0x0A, 0, 5);
    switch (product_.kind) {
        case Kind::Atlas: return field(0, 10) == 0 || (mox_ && field(0x0A, 12) != 0) ? -20 : 0;
        case Kind::Lite1: return (field(0, 11) != 0 ? 0 : 32) + (31 - low5) - 12;
        case Kind::Pitaya:
            // With every attenuator and the preamplifier that its server can work.
            if (converter == 1) return -1.0 * field(0x0B, 24, 5);
            return -low5 - 10 * field(0, 8, 2) - (field(0, 10) != 0 || low5 == 0 ? 0 : 20);
        case Kind::Berry:
        case Kind::Lite2:
            if (mox_ && field(0x0E, 15) != 0) return field(0x0E, 8, 6) - 12.0;
            if (field(0x0A, 6) != 0) return field(0x0A, 0, 6) - 12.0;
            return field(0x0A, 5) != 0 ? 19 - low5 : 20 + low5;
        case Kind::Hermes:
        case Kind::TwoConverters:
        case Kind::OrionMk2: break;
        default: return 0;
    }
    if (converter == 1) return field(0x0B, 29) != 0 ? -1.0 * field(0x0B, 24, 5) : 0;
    if (mox_) return -1.0 * field(0x0E, 8, 5);
    if (field(0x0A, 5) != 0) return -low5;
    return product_.kind == Kind::OrionMk2 || field(0, 10) != 0 ? 0 : -20;
}

std::string Board::mainSocket() const {
    const unsigned input = field(0, 13, 3);
    const std::array<const char*, 4> antennas{"ANT1", "ANT2", "ANT3", ""};
    const std::array<const char*, 8> onAlex{"", "", "", "", "BYPASS", "EXT2", "EXT1", "XVTR"};
    const std::array<const char*, 8> on7000{"", "BYPASS", "EXT1", "XVTR", "", "", "", ""};
    return input == 0 ? antennas.at(field(0, 0, 2)) : (product_.kind == Kind::OrionMk2 ? on7000 : onAlex).at(input);
}

int Board::lowPass() const {
    if (product_.hasLite2Gateware())
        return field(0, 17, 6) == 0 ? 6 : closedRelay(registers_[0], {17, 18, 19, 20, 21, 22});
    // An Apollo follows the transmit frequency by itself.
    if (field(0x09, 21) != 0)
        return product_.kind == Kind::Hermes && field(0x09, 18) != 0 ? automaticLowPass(registers_[1]) : noFilter;
    if (field(0x09, 22) != 0) return manualLowPass(registers_[0x09]);
    double hertz = registers_[1];
    if (!mox_ && product_.kind != Kind::OrionMk2)
        hertz = *std::max_element(frequencies_.begin(), frequencies_.begin() + fitted_);
    return automaticLowPass(hertz);
}

int Board::receiveFilter(unsigned converter) const {
    if (field(0x09, 22) != 0)
        return closedRelay(converter == 0 ? registers_[0x09] >> 8U : registers_[0x12] >> 24U, {4, 3, 2, 0, 1, 6, 5});
    double hertz = 1e12;
    for (unsigned receiver = fitted_; receiver-- > 0;) {
        if (product_.kind == Kind::OrionMk2 && converterOf(receiver) == converter) hertz = frequencies_.at(receiver);
        if (product_.kind != Kind::OrionMk2 && frequencies_.at(receiver) != 0)
            hertz = std::min<double>(hertz, frequencies_.at(receiver));
    }
    const int reached = product_.kind == Kind::OrionMk2 ? edgesBelow({1.8e6, 2.1e6, 5.5e6, 11e6, 22e6, 35e6}, hertz)
                                                        : edgesBelow({1.416e6, 6.5e6, 9.5e6, 13e6, 20e6, 50e6}, hertz);
    return reached == 0 ? bypassed : reached - 1;
}

Path Board::pathTo(unsigned converter) const {
    Path path{.gainDb = gainOf(converter)};
    if (product_.hasLite2Gateware()) {
        passLowPass(path, lowPass());
        if (field(0, 23) != 0) path.lowest = 3e6;
    }
    path.phaseDegrees = 60.0 * converter;
    if (!isClassic() || product_.kind == Kind::Janus) return path;
    path.socket = converter == 0 ? mainSocket() : "RX2";
    if (product_.kind == Kind::OrionMk2) {
        passBandPass(path, receiveFilter(converter));
        if (converter == 1 && field(0x12, 31) != 0) path.socket.clear();
    } else if (converter == 0) {
        path.gainDb -= 10 * field(0, 8, 2);
        passHighPass(path, receiveFilter(0));
        if (path.socket.starts_with("ANT")) passLowPass(path, lowPass());
    }
    return path;
}

TransmitPath Board::transmitPath() const {
    const bool lite2 = product_.hasLite2Gateware();
    const bool automatic = isClassic() && field(0x09, 21, 2) == 0;
    const bool filtered = (isClassic() || lite2) && !automatic;
    const bool berry = product_.kind == Kind::Berry;
    const double hertz = registers_[1];
    // Its keyer ignores the drive unless it is told that it is a Penelope.
    const bool fullPower = product_.kind == Kind::Atlas && keyerSending() && field(0x0A, 23) == 0;
    const bool manual = isClassic() && field(0x09, 22) != 0;
    std::optional<double> rated;
    if (isClassic()) rated = ratedDrive(product_.name, hertz);
    // That amplifier takes full drive.
    if (lite2) rated = ratedDrive("", hertz) == 0 ? 0 : 15;
    // In its automatic mode the gateware moves the low-pass filter itself, at the right moment.
    return {
        .frequency = hertz,
        .drive = lite2 ? field(0x09, 28, 4) : (fullPower ? 255 : field(0x09, 24, 8)),
        .amplifier = lite2 ? field(0x09, 19) != 0 : field(0x09, 15) == 0,
        .antenna = isClassic() ? static_cast<int>(field(0, 0, 2)) : 0,
        .lowPass = (filtered ? lowPass() : 0) + (berry ? 8 * alexLowPass : 0),
        .lowPassSuits = (!filtered || lowPassSuits(lowPass(), registers_[1])) &&
                        (!berry || lowPassSuits(alexLowPass, registers_[1])),
        .receiverLossDb = -gainOf(0),
        .keyerSending = keyerSending(),
        .lines = field(0, 17, 7),
        .preamplifierIn = manual && (field(0x09, 14) != 0 || (product_.kind == Kind::OrionMk2 && field(0x12, 30) != 0)),
        .ratedDrive = rated};
}

bool Board::carriesFeedback(unsigned receiver) const {
    const bool isThatOne = receiver + 1 == product_.feedbackReceiver || (product_.hasLite2Gateware() && receiver == 1);
    const bool switchedOn = product_.kind == Kind::OrionMk2 ||
                            (product_.kind == Kind::TwoConverters ? field(0x12, 22) : field(0x0A, 22)) != 0;
    return mox_ && isThatOne && switchedOn;
}

void Board::check(unsigned address, std::uint32_t value, bool streaming) {
    const bool lite2 = product_.hasLite2Gateware();
    if (address == 0x09 && bitOf(value, 23)) world_.complain("VNA mode was set, which emits a carrier");
    if (address == 0x09 && lite2 && (value & 0x120000U) != 0)
        world_.complain("a Hermes-Lite 2 was sent Alex or Apollo bits, which work its tuner");
    if (lite2 && address >= 0x39 && address <= 0x3C)
        world_.complain("a register that reboots or reprograms the radio was written");
    if (address != 0) return;
    if (bitOf(value, 16)) world_.complain("class E mode was set");
    if (lite2 && bitOf(value, 12))
        world_.complain("a Hermes-Lite 2 was sent the randomiser bit, which stops its supply's clock");
    if (lite2 && bitOf(value, 11) && !world_.panel.usesBandVolts)
        world_.complain("a Hermes-Lite 2 was sent the dither bit, which stops its fan");
    if (lite2 && field(0x17, 8, 5) == 31) world_.complain("a hang time of 31 would leave a dead host's radio keyed");
    const unsigned asked = (value >> 3U & (lite2 ? 15U : 7U)) + 1;
    if (asked > fitted_ && product_.kind != Kind::Pitaya)
        world_.complain(fmt::format("{} receivers were asked of a radio with {}", asked, fitted_));
    if (asked == count()) return;
    countChanged_ = lastArrival_;
    if (streaming) world_.complain("the receiver count changed while it was running");
}

std::uint32_t Board::runI2c(std::uint32_t command) {
    const unsigned device = command >> 16U & 0x7FU;
    const unsigned target = command >> 8U & 0xFFU;
    if (device == 0x2C) world_.complain("the memory that holds the PA bias was addressed");
    auto& memory = i2cDevices_[device];
    if (command >> 24U == 6) {
        memory.at(target) = static_cast<Byte>(command);
        return command;
    }
    std::uint32_t result = 0;
    for (unsigned i = 0; i < 4; ++i) result |= std::uint32_t{memory.at((target + i) & 255U)} << (8 * i);
    return result;
}

std::uint32_t Board::write(unsigned address, std::uint32_t value, bool streaming) {
    if (address >= registers_.size()) return value;
    check(address, value, streaming);
    retuned_ = std::exchange(registers_.at(address), value) != value || retuned_;
    if (address == 0 && 48000U << field(0, 24, 2) <= product_.topRate) rate_ = 48000U << field(0, 24, 2);
    const bool tunesHighReceiver =
        address >= 0x12 && address <= 0x16 && (product_.hasLite2Gateware() || product_.kind == Kind::PitayaReceiver);
    if ((address >= 2 && address <= 8) || tunesHighReceiver) {
        const unsigned receiver = address <= 8 ? address - 2 : address - 0x12 + 7;
        const bool takesTransmitFrequency =
            (product_.kind == Kind::Hermes || product_.kind == Kind::TwoConverters) && receiver >= count();
        const std::uint32_t hertz = takesTransmitFrequency ? registers_[1] : value;
        retuned_ = std::exchange(frequencies_.at(receiver), hertz) != hertz || retuned_;
    }
    return address == 0x3D && product_.kind == Kind::Lite2 ? runI2c(value) : value;
}

void Board::takeFrame(ByteView frame, Clock::time_point arrival, bool streaming) {
    if (!startsWith(frame, {0x7F, 0x7F, 0x7F})) return world_.complain("a frame came without its sync bytes");
    const auto value = static_cast<std::uint32_t>(readBig(frame, 4, 4));
    takeCommand(frame[3], value, arrival, streaming);
    takeRows(frame.subspan(8), arrival);
}

void Board::takeCommand(Byte c0, std::uint32_t value, Clock::time_point arrival, bool streaming) {
    const bool lite2 = product_.hasLite2Gateware();
    const bool request = bitOf(c0, 7);
    if (request && !lite2) world_.complain("bit 7 of C0 was set, which makes this radio drop the write");
    const unsigned address = c0 >> 1U & (lite2 ? 0x3FU : 0x7FU);
    lastArrival_ = arrival;
    const std::uint32_t result = write(address, value, streaming);
    if (request && product_.kind == Kind::Lite2 && streaming) acknowledgement_ = {address, result};

    TransmitMonitor& transmitter = world_.transmitter;
    const bool heedsMox = product_.kind != Kind::Pitaya || address == 0;
    const bool mox = heedsMox ? bitOf(c0, 0) && (streaming || !lite2) && product_.kind != Kind::PitayaReceiver : mox_;
    const bool wasKeyed = std::exchange(mox_, mox);
    retuned_ = retuned_ || mox != wasKeyed;
    // A classic radio takes commands from the same queue as samples, but 21 ms sooner. The other obeys at once, and
    // sends what it has queued even after MOX has cleared.
    const Clock::time_point obeyed = lite2 ? arrival : transmitter.playTime(arrival) - 21ms;
    if (!mox && wasKeyed) sendsUntil_ = transmitter.playTime(arrival) + std::chrono::milliseconds(field(0x17, 8, 5));
    // Its queue gains depth only on leaving receive.
    if (mox && !wasKeyed && lite2 && arrival < sendsUntil_) ++world_.record["shallow_starts"];
    if (mox && !wasKeyed && lite2 && arrival >= sendsUntil_)
        transmitter.delayUntil(arrival + std::chrono::milliseconds(field(0x17, 0, 7)));
    showPath(obeyed);
    transmitter.setKeyed(lite2 ? transmitter.playTime(arrival) : obeyed, mox);
}

void Board::takeKeys(ByteView rows, Clock::time_point arrival) {
    const bool lite2 = product_.hasLite2Gateware();
    const unsigned before = std::exchange(hostKeys_, field(0x0F, 24) != 0 && !mox_ ? rows[rows.size() - 3] & 0x0FU : 0);
    if (hostKeys_ == 0) return;
    if (before == 0) ++world_.record["key_presses"];
    if (hostKeys_ > (lite2 ? 1 : 7)) world_.complain("its keyer was sent bits that are no keys");
    const Duration latency = std::chrono::milliseconds(lite2 ? 2 * field(0x17, 0, 7) : field(0x0F, 8, 8));
    world_.transmitter.holdKey(world_.transmitter.playTime(arrival) + latency);
}

void Board::takeRows(ByteView rows, Clock::time_point arrival) {
    takeKeys(rows, arrival);
    std::array<Sample, 63> samples;
    for (std::size_t row = 0; row < samples.size(); ++row) {
        const auto word = [&](std::size_t index) { return fromWord(readBig(rows, 8 * row + 2 * index, 2), 16); };
        const Sample audio{word(0), word(1)};
        if (audio != Sample{} && product_.hasLite2Gateware()) world_.complain("a Hermes-Lite 2 was sent audio words");
        if (audio != Sample{} && world_.speaker.size() < 1000000) world_.speaker.push_back(audio);
        // A frame of keys has nothing else in its samples.
        const bool onlyKeys = hostKeys_ != 0 && readBig(rows, 8 * row + 4, 4) == hostKeys_ << 16U;
        if (field(0x0F, 24) != 0 && (rows[8 * row + 5] & 0x0FU) != 0 && !onlyKeys)
            world_.complain("the low bits of a sample worked the keyer");
        // The second word drives the up-converter's real input.
        samples.at(row) = {word(3), word(2)};
    }
    ranEmpty_ = ranEmpty_ || world_.transmitter.playTime(arrival) == arrival;
    if (mox_ || !product_.hasLite2Gateware()) world_.transmitter.queue(arrival, samples);
}

void Board::unkey() {
    mox_ = false;
    world_.transmitter.cutOff();
    sendsUntil_ = {};
}

void Board::beginRun(Clock::time_point now) {
    if (isClassic() && now - countChanged_ < 10ms)
        world_.complain("it was started before its frames had realigned to a new receiver count");
    nextSample_ = 0;
    for (Downconverter& receiver : receivers_) receiver.restart();
}

void Board::writeStatus(ByteSpan frame) {
    const bool lite2 = product_.hasLite2Gateware();
    const unsigned ptt = bitIf(world_.panel.ptt || (keyerSending() && !lite2), 0);
    const unsigned contacts = ptt | bitIf(world_.panel.dash && !lite2, 1) | bitIf(world_.panel.dot, 2);
    const double liteTemperature = (world_.panel.celsius / 100 + 0.5) * 4096 / 3.26;
    const double liteCurrent = paAmperes / 1.27 * 2 * 4096 / 3.26;
    if (const auto answer = std::exchange(acknowledgement_, std::nullopt)) {
        frame[3] = static_cast<Byte>(0x80 | answer->first << 1U | ptt);
        return writeBig(frame, 4, 4, answer->second);
    }
    slot_ = (slot_ + 1) % (lite2 || product_.kind == Kind::Hermes ? 4 : 5);
    frame[3] = static_cast<Byte>(slot_ << 3U | contacts);
    const auto put = [&](double first, double second) {
        writeBig(frame, 4, 4, std::lround(first) << 16U | std::lround(second));
    };
    const unsigned exciter = powered() ? exciterReading : 0;
    // Each Mercury's version is one more than the last one's.
    std::uint32_t mercuries = 0;
    for (unsigned board = 0; product_.kind == Kind::Atlas && board < world_.config.quirks.mercuries; ++board)
        mercuries |= (34 + board) << (25 - 8 * board);
    const bool mk2 = product_.kind == Kind::OrionMk2;
    if (product_.kind == Kind::Berry) {
        // It has no other slots, and no coupler.
        frame[3] = static_cast<Byte>((slot_ / 2 % 2 == 0 ? 0x08 : 0x10) | contacts);
        return slot_ / 2 % 2 == 0 ? put(liteTemperature, 0) : put(0, liteCurrent);
    }
    const auto clips = [&](unsigned converter) {
        return product_.kind < Kind::Pitaya && pathTo(converter).overloaded(world_.config);
    };
    switch (slot_) {
        case 0: {
            const unsigned queue = bitIf(lite2 && (std::exchange(ranEmpty_, false) || !mox_), 15);
            const unsigned boards = product_.kind == Kind::Atlas ? 34U << 16U | 18U << 8U : 0;
            return writeBig(
                frame, 4, 4,
                (bitIf(clips(0), 0) | world_.panel.inputs << 1U) << 24U | queue | boards | product_.version);
        }
        case 1: return put(lite2 ? liteTemperature : exciter, product_.bridge.forward(world_.panel, powered()));
        case 2:
            return put(product_.bridge.reverse(world_.panel, powered()), lite2 ? liteCurrent : supplyVolts / 0.02553);
        case 3: return put((paAmperes + 3) / 0.0101725, mk2 ? 0 : supplyVolts * 0.82 / 5.52 / 3.3 * 4095);
        default:
            return writeBig(frame, 4, 4,
                            mercuries | bitIf(clips(0), 24) | bitIf(product_.kind != Kind::Atlas && clips(1), 16));
    }
}

void Board::makeFrame(ByteSpan frame) {
    std::fill(frame.begin(), frame.end(), 0);
    writeBig(frame, 0, 3, 0x7F7F7F);
    writeStatus(frame);
    const std::size_t stride = 6 * count() + 2;
    std::array<Sample, 63> buffer;
    const std::span<Sample> samples = std::span(buffer).first(rows());
    for (unsigned number = 0; number < count(); ++number) {
        Downconverter& receiver = receivers_[number];
        if (retuned_) {
            receiver.frequency = frequencyOf(number);
            receiver.rate = rate();
            receiver.path = pathTo(converterOf(number));
        }
        receiver.generate(nextSample_, samples);
        if (carriesFeedback(number)) std::fill(samples.begin(), samples.end(), world_.transmitter.feedback());
        for (std::size_t row = 0; row < samples.size(); ++row) {
            // The mixer multiplies by cos and by +sin, which exchanges the parts.
            writeBig(frame, 8 + row * stride + std::size_t{6} * number, 3, quantise(samples[row].imag(), 24));
            writeBig(frame, 11 + row * stride + std::size_t{6} * number, 3, quantise(samples[row].real(), 24));
        }
    }
    retuned_ = false;
    const auto repeats = static_cast<std::uint64_t>(rate() / 48000);
    for (std::size_t row = 0; row < samples.size() && !product_.hasLite2Gateware(); ++row) {
        writeBig(frame, 6 + (row + 1) * stride, 2,
                 quantise(microphoneSample(world_.config, (nextSample_ + row) / repeats), 16));
    }
    nextSample_ += samples.size();
}

void Board::captureWideband(std::uint64_t frame, std::size_t first, ByteSpan bytes) const {
    std::vector<float> samples(bytes.size() / 2);
    captureConverter(world_.config, pathTo(0), product_.clock, frame, first, samples);
    const unsigned mask = product_.kind == Kind::Lite2 ? 0xFFF0 : 0xFFFF;
    for (std::size_t i = 0; i < samples.size(); ++i) writeLittle(bytes, 2 * i, 2, quantise(samples[i], 16) & mask);
}

void Board::describe(Facts& facts) const {
    const TransmitPath transmit = transmitPath();
    facts.insert({{"rate", rate()},
                  {"receivers", count()},
                  {"gain", pathTo(0).gainDb},
                  {"dither", field(0, 11)},
                  {"randomizer", field(0, 12)},
                  {"outputs", field(0, 17, 7)},
                  {"clock_bits", field(0, 26, 3)},
                  {"input_relays", field(0, 13, 3)},
                  {"antenna", field(0, 0, 2)},
                  {"tx.frequency", transmit.frequency},
                  {"tx.drive", transmit.drive},
                  {"tx.amplifier", transmit.amplifier},
                  {"tx.low_pass_suits", transmit.lowPassSuits},
                  {"tx.transverter", field(0x12, 17)},
                  {"tx.latency", field(0x17, 0, 7)},
                  {"tx.hang", field(0x17, 8, 5)},
                  {"keyer", field(0x0F, 24)},
                  {"keyer.wpm", field(0x0B, 8, 6)},
                  {"keyer.mode_b", field(0x0B, 14, 2) == 2},
                  {"keyer.weight", field(0x0B, 0, 7)},
                  {"keyer.swap", field(0x0B, 22)},
                  {"keyer.hang", field(0x10, 24, 8) * 4 + field(0x10, 16, 2)},
                  {"sidetone.hz", field(0x10, 8, 8) * 16 + field(0x10, 0, 4)},
                  {"sidetone.level", field(0x0F, 16, 8)},
                  {"mic.boost", field(0x09, 16)},
                  {"mic.line", field(0x09, 17)},
                  {"mic.bias", field(0x0A, 29)},
                  {"mic.ptt_on_tip", field(0x0A, 28)},
                  {"line_gain", 1.5 * field(0x0A, 16, 5) - 34.5},
                  {"keyer.delay", field(0x0F, 8, 8)},
                  {"keyer.strict", field(0x0B, 7)},
                  {"cw.key", bitOf(hostKeys_, 0)},
                  {"cw.dash", bitOf(hostKeys_, 1)},
                  {"cw.dot", bitOf(hostKeys_, 2)},
                  {"apollo", field(0x09, 18, 4)},
                  {"db9", field(0x0A, 8, 4)},
                  {"bypass_jack", mainSocket() == "BYPASS"},
                  {"mic.ptt", 1 - field(0x0A, 30)}});
    for (unsigned receiver = 0; receiver < fitted_; ++receiver)
        facts[fmt::format("rx{}.frequency", receiver)] = frequencyOf(receiver);
}

}  // namespace shortwave::sim::hpsdr1
