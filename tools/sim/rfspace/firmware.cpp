#include "tools/sim/rfspace/firmware.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shortwave::sim::rfspace {
namespace {

// The size of each item's parameters, and whether they begin with a channel id.
struct ItemShape {
    std::size_t size;
    bool perChannel;
};

const std::map<unsigned, ItemShape>& itemShapes() {
    static const std::map<unsigned, ItemShape> shapes{
        {0x000C, {1, false}},  {0x0018, {4, false}}, {0x0019, {1, false}}, {0x0020, {6, true}},  {0x0022, {5, true}},
        {0x0023, {3, true}},   {0x0030, {2, true}},  {0x0038, {2, true}},  {0x003A, {5, false}}, {0x0040, {2, true}},
        {0x0044, {2, true}},   {0x008A, {2, true}},  {0x00B0, {5, true}},  {0x00B4, {4, true}},  {0x00B6, {2, true}},
        {0x00B8, {5, true}},   {0x00C4, {1, false}}, {0x00C5, {6, false}}, {0x00D0, {3, true}},  {0x0200, {10, false}},
        {0x0150, {12, false}}, {0x0201, {1, false}}, {0x0300, {6, false}}};
    return shapes;
}

Bytes withNumber(Bytes bytes, std::size_t width, std::uint64_t value) {
    appendLittle(bytes, width, value);
    return bytes;
}

Bytes terminated(const std::string& text) {
    return {text.c_str(), text.c_str() + text.size() + 1};
}

}  // namespace

Firmware::Firmware(World& world, const Product& product)
    : world_(world),
      product_(product),
      divisor_(product.onUsb() ? 340 : 800),
      bootLoader_(world.config.quirks.inBootLoader),
      receivers_{{{world.config, 0}, {world.config, 1}, {world.config, 2}, {world.config, 3}}} {
    for (const unsigned id : {0, 2, 3, 4}) {
        for (const auto& [item, shape] : itemShapes()) items_[{item, id}] = Bytes(shape.size);
        items_[{0x0023, id}] = {0, 0xFF, 0x7F};
    }
    if (product.kind == Kind::Afedri) afedri_.emplace(world, product.clock, name());
    if (!world.config.quirks.leftInUse) return;
    // As another program left it: muted, attenuated, with two channels in small packets sent elsewhere.
    items_[{0x0044, 0}] = {0, product.isCloud() ? Byte{4} : Byte{12}};
    // And waiting for a trigger.
    if (has(0x00B4)) items_[{0x00B4, 0}] = {0, 2, 0, 0};
    items_[{0x0038, 0}] = {0, 0xE2};
    if (product.kind == Kind::NetSdr) items_[{0x0019, 0}] = {4};
    if (product.leastAt24Bits != 0) items_[{0x00C4, 0}] = {1};
    if (product.leastAt24Bits != 0) items_[{0x00C5, 0}] = {1, 0, 0, 127, 0x39, 0x30};
    if (product.onUsb()) run_ = Run{.rate = product.clock / 340, .number = ++starts_};
}

std::string Firmware::name() const {
    return world_.config.quirks.name.empty() ? product_.ownName : world_.config.quirks.name;
}

std::string Firmware::serial() const {
    return fmt::format("EM{:06}", world_.config.unit);
}

const Bytes& Firmware::stored(unsigned item, unsigned channel) const {
    return items_.at({item, channel});
}

std::uint64_t Firmware::number(unsigned item, unsigned channel, std::size_t width) const {
    return readLittle(stored(item, channel), 1, width);
}

unsigned Firmware::channelMode() const {
    return stored(0x0019)[0];
}

void Firmware::tell(unsigned type, unsigned item, const Bytes& parameters) {
    appendLittle(output, 2, (4 + parameters.size()) | type << 13U);
    appendLittle(output, 2, item);
    output.insert(output.end(), parameters.begin(), parameters.end());
}

void Firmware::clientLeft() {
    input_.clear();
    output.clear();
    stop();
}

void Firmware::take(ByteView bytes) {
    input_.insert(input_.end(), bytes.begin(), bytes.end());
    while (input_.size() >= 2) {
        const std::size_t length = readLittle(input_, 0, 2) & 0x1FFFU;
        const unsigned type = input_[1] >> 5U;
        if (length < (type < 3 ? 4 : 3)) {
            input_.clear();
            return world_.complain("a message had an impossible length");
        }
        if (input_.size() < length) return;
        takeMessage(type, ByteView(input_).subspan(2, length - 2));
        input_.erase(input_.begin(), input_.begin() + static_cast<std::ptrdiff_t>(length));
    }
}

void Firmware::takeMessage(unsigned type, ByteView body) {
    if (type >= 3) return takeData(type, body);
    const auto item = static_cast<unsigned>(readLittle(body, 0, 2));
    const Quirks& quirks = world_.config.quirks;
    wantsToHangUp = wantsToHangUp || quirks.hangsUpOnItem == item;
    if (wantsToHangUp) return;
    if (quirks.chatters) {
        tell(1, 0x0005, {0x20});
        tell(1, 0x0020, {1, 0x40, 0x42, 0x0F, 0, 0});
    }
    if (type == 1 && item == 0x0005) ++world_.record["keep_alives"];
    const bool stops = item == 0x0018 && body.size() > 3 && body[3] == 1;
    if (type == 0 && !stops) ++world_.record["commands"];
    Reply reply;
    if (has(item) && !quirks.refusedItems.contains(item)) {
        if (type == 0) reply = set(item, body.subspan(2));
        if (type == 1) reply = request(item, body.subspan(2));
        if (type == 2 && item == 0x0020) reply = ranges();
    }
    if (reply) return tell(type == 2 ? 2 : 0, item, *reply);
    appendLittle(output, 2, 2);
}

void Firmware::takeData(unsigned type, ByteView body) {
    if (type == 4 && bootLoader_ && body.size() == 260) {
        takePage(readLittle(body, 0, 4) / 256, body.subspan(4));
    } else if (type == 5 && product_.onUsb() && body.size() == 7) {
        if (run_) world_.complain("the AD6620 was written while it was running");
        const auto address = static_cast<unsigned>(readLittle(body, 0, 2));
        if (address != 0x300 && !bitOf(ad6620_[0x300], 0))
            world_.complain("the AD6620 was written without being held in reset");
        ad6620_[address] = static_cast<std::uint32_t>(readLittle(body, 2, 4));
        output.insert(output.end(), {0x03, 0x60, 0x01});
    } else if (type == 6) {
        if (stored(0x0200)[1] == 0) return world_.complain("serial data came while the port was closed");
        // Its port has a loop-back plug.
        world_.serialOutput.insert(world_.serialOutput.end(), body.begin(), body.end());
        appendLittle(output, 2, 0xC000U | (body.size() + 2));
        output.insert(output.end(), body.begin(), body.end());
    } else if (type == 7 && afedri_ && body.size() == 7 && body[0] == 0x02) {
        afedri_->takeCommand(body, run_.has_value(), output);
        retune();
    } else if (type != 3) {
        world_.complain("a data item came that it does not take");
    }
}

void Firmware::takePage(std::size_t page, ByteView bytes) {
    Flash& flash = world_.flash;
    flash.store(page, bytes);
    ++world_.record["permanent_writes"];
    if (Flash::strikes(flash.mishaps.answerLost, page)) return;
    output.insert(output.end(), {0x03, 0x60, flash.garbleAnswer == page ? Byte{1} : Byte{0}});
}

bool Firmware::has(unsigned item) const {
    const auto among = [item](std::initializer_list<unsigned> items) {
        return std::find(items.begin(), items.end(), item) != items.end();
    };
    if (bootLoader_) return item <= 0x0009 || among({0x0300, 0x0302});
    if (among({0x0001, 0x0018, 0x0020, 0x0038})) return true;
    if (product_.kind == Kind::Relative) return item == 0x00B8;
    if (among({0x0002, 0x0003, 0x0004})) return true;
    const bool common = among({0x0005, 0x0009, 0x0044, 0x008A, 0x00B0, 0x00B8, 0x00C4, 0x00C5});
    const bool converter = item == 0x003A && (world_.config.quirks.downConverter || product_.kind == Kind::CloudSdr);
    switch (product_.kind) {
        case Kind::NetSdr:
            return common || converter ||
                   among({0x000A, 0x000C, 0x0019, 0x0022, 0x0023, 0x00B6, 0x00D0, 0x0150, 0x0200, 0x0201, 0x0300,
                          0x0302});
        case Kind::SdrIp: return common || among({0x00B4, 0x00B6, 0x00D0, 0x0200, 0x0201, 0x0300, 0x0302});
        case Kind::CloudIq: return common || among({0x0030, 0x00B4});
        case Kind::CloudSdr: return common || converter || item == 0x00B4;
        case Kind::Afedri: return among({0x0009, 0x00B8});
        case Kind::SdrIq: return among({0x0005, 0x0009, 0x0040, 0x00B0, 0x00B8, 0x0200, 0x0201});
        default: return among({0x0005, 0x0006, 0x0040, 0x00B0});
    }
}

Firmware::Reply Firmware::request(unsigned item, ByteView parameters) const {
    const Quirks& quirks = world_.config.quirks;
    const Byte id = parameters.empty() ? 0 : parameters[0];
    switch (item) {
        case 0x0001: return terminated(name());
        case 0x0002: return terminated(serial());
        case 0x0003: return Bytes{9, 0};
        case 0x0004:
            if (afedri_ && id == 0) return Bytes{0, 1, 0};
            return id > (product_.onUsb() ? 1 : 3) ? Reply() : withNumber({id}, 2, id == 3 ? 0x0901 : 103 + id);
        case 0x0005:
            if (bootLoader_ && world_.flash.holds == Flash::Holds::Garbage) return Bytes{0x0E, 0x80};
            return Bytes{bootLoader_ ? Byte{0x0E} : (run_ ? Byte{0x0C} : Byte{0x0B})};
        case 0x0006: return terminated(id == 0x0B ? "Idle" : "Running");
        case 0x0009: return withNumber({}, 4, product_.productId);
        case 0x000A:
            return withNumber({static_cast<Byte>(bitIf(quirks.secondConverter, 4) | bitIf(quirks.downConverter, 2)), 0},
                              4, 0);
        case 0x000C: return Bytes{static_cast<Byte>(world_.record["stored.fpga_slot"]), 1, 9, 'S', 't', 'd', 0};
        case 0x00B0:
            return withNumber(
                {id}, 4,
                static_cast<std::uint64_t>(world_.record.contains("stored.clock") ? world_.record["stored.clock"]
                                                                                  : product_.clock));
        case 0x00B8: return withNumber({id}, 4, static_cast<std::uint64_t>(product_.clock / divisor_));
        case 0x0302: return withNumber(withNumber(withNumber({id}, 4, 0x40000), 4, 256), 4, 16384);
        default: return items_.contains({item, id}) ? stored(item, id) : Reply();
    }
}

Firmware::Reply Firmware::ranges() const {
    if (product_.onUsb() || product_.kind == Kind::Afedri || product_.kind == Kind::Relative) return std::nullopt;
    // A Cloud radio's range names no oscillator.
    if (product_.isCloud())
        return withNumber(withNumber({0, 1}, 5, 0), 5, product_.kind == Kind::CloudSdr ? 1500000000 : 56000000);
    const bool converter = has(0x003A);
    Bytes reply = withNumber({0, converter ? Byte{2} : Byte{1}}, 5, 0);
    reply = withNumber(withNumber(reply, 5, 34000000), 5, 0);
    return converter ? withNumber(withNumber(withNumber(reply, 5, 140000000), 5, 150000000), 5, 120000000) : reply;
}

bool Firmware::isLegal(unsigned item, ByteView parameters) const {
    const bool needsStop = item == 0x0019 || item == 0x00B8 || item == 0x00C4 || item == 0x00C5;
    if (needsStop && run_) return false;
    switch (item) {
        case 0x0019:
            return parameters[0] == 0 || parameters[0] == 4 ||
                   (parameters[0] <= 6 && world_.config.quirks.secondConverter);
        case 0x0020: return !product_.onUsb() || (parameters[5] == 1 && readLittle(parameters, 1, 4) <= 33333333);
        case 0x0038:
            return product_.kind == Kind::Afedri
                       ? parameters[1] % 8 == 1 && parameters[1] < 128
                       : parameters[1] == 0 || parameters[1] == 0xF6 || parameters[1] == 0xEC || parameters[1] == 0xE2;
        case 0x003A: return parameters[1] < 16 && parameters[2] < 16 && parameters[3] < 16;
        case 0x0040: return parameters[1] % 6 == 0 && parameters[1] <= 24;
        case 0x0044:
            if (product_.kind != Kind::NetSdr) return parameters[1] <= (product_.isCloud() ? 8 : 11);
            return parameters[1] <= (has(0x003A) ? 13 : 12);
        case 0x0150:
            return parameters[0] >= 10 && parameters[0] <= 30 && parameters[1] >= 4 && parameters[1] <= 19 &&
                   std::ranges::all_of(parameters.subspan(2),
                                       [](Byte c) { return c == 0 || (c >= 0x20 && c <= 0x7A && c != 0x60); });
        default: return true;
    }
}

Firmware::Reply Firmware::set(unsigned item, ByteView parameters) {
    const auto shape = itemShapes().find(item);
    if (shape == itemShapes().end()) return std::nullopt;
    const bool offsetWithoutChannel = item == 0x00D0 && product_.kind == Kind::SdrIp;
    const bool perChannel = shape->second.perChannel && !offsetWithoutChannel;
    const unsigned channel = perChannel && !parameters.empty() ? parameters[0] : 0;
    const bool isPanel = channel == 1 && product_.kind == Kind::SdrIp && item == 0x0020;
    const bool knownChannel =
        afedri_ ? afedri_->hasReceiver(channel)
                : channel == 0 || channel == 0xFF || isPanel || (channel == 2 && product_.kind == Kind::NetSdr);
    if (parameters.size() != (offsetWithoutChannel ? 2 : shape->second.size) || !knownChannel ||
        !isLegal(item, parameters)) {
        world_.complain(fmt::format("item {:04X} was set to something illegal, or at the wrong time", item));
        return std::nullopt;
    }
    const Bytes copy(parameters.begin(), parameters.end());
    if (item == 0x0018) return start(parameters);
    if (item == 0x00B8) return setRate(parameters);
    if (item == 0x0300) return setUpdateMode(parameters);
    if (item == 0x000C) world_.record["stored.fpga_slot"] = parameters[0];
    if (item == 0x00B0) world_.record["stored.clock"] = static_cast<double>(readLittle(parameters, 1, 4));
    if (item == 0x00D0)
        world_.record[channel == 2 ? "stored.second_dc_offset" : "stored.dc_offset"] =
            static_cast<std::int16_t>(readLittle(parameters, parameters.size() - 2, 2));
    for (std::size_t i = 0; item == 0x0150 && i < copy.size(); ++i)
        world_.record[fmt::format("stored.greeting{}", i)] = copy[i];
    if (item == 0x000C || item == 0x00B0 || item == 0x00D0 || item == 0x0150) ++world_.record["permanent_writes"];
    // A change of mode forgets the attenuator and the filter.
    if (item == 0x0019 && copy != stored(item)) items_[{0x0038, 0}] = items_[{0x0038, 2}] = {0, 0xE2};
    if (item == 0x0201) items_[{0x0200, 0}] = Bytes(10);
    for (const unsigned target : {0U, 2U, 3U, 4U}) {
        if (channel == target || channel == 0xFF) items_[{item, target}] = copy;
    }
    if (item == 0x0040 && ad6620_.contains(0x309)) ad6620_[0x309] = 4 - parameters[1] / 6U;
    retune();
    return copy;
}

Firmware::Reply Firmware::setUpdateMode(ByteView parameters) {
    if (readLittle(parameters, 2, 4) != product_.productId || run_) return std::nullopt;
    if (parameters[1] == 1) {
        world_.flash.erase();
        ++world_.record["erases"];
    }
    if (parameters[1] == 2) ++world_.record["updates"];
    // Only firmware that is whole can take over.
    const bool abandonsHalfway = parameters[1] == 3 && world_.flash.holds != Flash::Holds::WhatItCameWith;
    bootLoader_ = parameters[1] < 2 || abandonsHalfway || world_.flash.holds == Flash::Holds::Garbage;
    return Bytes(parameters.begin(), parameters.end());
}

Firmware::Reply Firmware::setRate(ByteView parameters) {
    const auto asked = static_cast<double>(readLittle(parameters, 1, 4));
    const double fixed = world_.config.quirks.fixedRate;
    if (product_.kind == Kind::SdrIq) {
        const std::map<double, unsigned> rates{{8138, 8192},  {16276, 4096}, {37793, 1764}, {55556, 1200},
                                               {111111, 600}, {158730, 420}, {196078, 340}};
        if (rates.contains(asked)) divisor_ = rates.at(asked);
        return Bytes(parameters.begin(), parameters.end());
    }
    const auto steps =
        static_cast<unsigned>(std::lround(product_.clock / std::max(fixed != 0 ? fixed : asked, 1.0) / product_.step));
    divisor_ = std::clamp(steps * product_.step, product_.leastDivisor, product_.mostDivisor);

    return withNumber({parameters[0]}, 4, static_cast<std::uint64_t>(product_.clock / divisor_));
}

// Nothing if the chip would not run.
std::optional<double> Firmware::ad6620Gain() const {
    const auto at = [&](unsigned address) { return ad6620_.contains(address) ? ad6620_.at(address) : ~0U; };
    const double m2 = at(0x306) + 1.0;
    const double m5 = at(0x308) + 1.0;
    const double taps = at(0x30C) + 1.0;
    const double cic2 = m2 * m2 / std::exp2(at(0x305) + 2.0);
    const double cic5 = std::pow(m5, 5) / std::exp2(at(0x307) + 5.0);
    if (bitOf(at(0x300), 0) || m2 < 2 || m2 > 16 || m5 > 32 || at(0x30A) > 31 || at(0x309) > 7 ||
        taps > std::min(256.0, m2 * m5 * (at(0x30A) + 1)) || cic2 > 1 || cic5 > 1)
        return std::nullopt;
    double sum = 0;
    for (unsigned tap = 0; tap < taps; ++tap) {
        if (!ad6620_.contains(tap) || std::abs(static_cast<std::int32_t>(at(tap))) >= 1 << 19) return std::nullopt;
        sum += static_cast<std::int32_t>(at(tap));
    }
    return cic2 * cic5 * sum / 0x1p19 * std::exp2(4.0 - at(0x309));
}

Firmware::Reply Firmware::start(ByteView parameters) {
    const Bytes copy(parameters.begin(), parameters.end());
    stop();
    if (parameters[1] != 2) return copy;
    Run run{!bitOf(parameters[0], 7),
            bitOf(parameters[2], 7),
            parameters[2] & 7U,
            parameters[3],
            channelMode() >= 4 ? 2U : 1U,
            0,
            ++starts_};
    if (afedri_) run.channels = afedri_->channels();
    if (number(0x00B4, 0, 1) != 0) run.mode = 3;
    if (product_.kind == Kind::Sdr14 || !ad6620_.empty()) {
        if (!ad6620Gain()) world_.complain("it was started with the AD6620 not properly loaded");
        if (!ad6620Gain()) return copy;
        divisor_ = (ad6620_[0x306] + 1) * (ad6620_[0x308] + 1) * (ad6620_[0x30A] + 1);
    }
    run.rate = product_.clock / (run.real ? 1 : divisor_);
    const unsigned least =
        product_.onUsb() ? 340 : run.channels * (run.wide ? product_.leastAt24Bits : product_.leastDivisor);
    if (run.mode == 0 && (run.real || least == 0 || divisor_ < least))
        world_.complain("it was started at a rate or sample size that its link cannot carry");
    if (run.mode == 1 && (run.wide || product_.kind == Kind::SdrIq))
        world_.complain("it was started in a capture mode that it lacks");

    ++world_.record["starts"];
    directInput_ = product_.onUsb() && !bitOf(parameters[0], 0);
    run_ = run;
    for (Downconverter& receiver : receivers_) receiver.restart();
    retune();
    return copy;
}

Path Firmware::pathTo(unsigned converter, double oscillator) const {
    constexpr std::array edges{0.0, 1.8e6, 2.8e6, 4e6, 5.5e6, 7e6, 10e6, 14e6, 20e6, 28e6, 35e6};
    const unsigned id = 2 * converter;
    Path path{converter == 1 ? "RX2" : "ANT1", static_cast<double>(static_cast<std::int8_t>(number(0x0038, id, 1)))};
    path.phaseDegrees = 60.0 * converter;
    if (bitOf(number(0x008A, id, 1), 1)) path.gainDb += 3.5;
    if (number(0x0030, 0, 1) == 2) path.socket = "ANT2";
    if (directInput_) path.socket = "DIRECT";
    auto filter = number(0x0044, id, 1);
    if (!has(0x0044) || oscillator > edges.back()) return path;
    if (product_.isCloud()) {
        if (filter == 0) filter = oscillator < 2e6 ? 2 : (oscillator < 20e6 ? 3 : 4);
        if (bitOf(filter, 0) || bitOf(filter, 2)) path.lowest = bitOf(filter, 2) ? 19e6 : 1.9e6;
        if (bitOf(filter, 1)) path.highest = 21e6;
        return path;
    }
    if (filter == 0) filter = std::upper_bound(edges.begin(), edges.end() - 1, oscillator) - edges.begin();
    // The converter has a socket of its own, which hears none of these frequencies.
    if (filter >= 12) path.socket.clear();
    // The filters overlap a little.
    if (filter <= 10)
        std::tie(path.lowest, path.highest) = std::pair(edges.at(filter - 1) * 0.95, edges.at(filter) * 1.05);
    return path;
}

void Firmware::retune() {
    const unsigned mode = channelMode();
    const auto oscillator = [&](unsigned channel) {
        return static_cast<double>(number(0x0020, 2 * channel, product_.onUsb() ? 4 : 5));
    };
    for (unsigned channel = 0; afedri_ && channel < receivers_.size(); ++channel) {
        Downconverter& receiver = receivers_.at(channel);
        receiver.frequency = static_cast<double>(number(0x0020, afedri_->locked() ? 0 : Afedri::idOf(channel), 5));
        receiver.rate = product_.clock / divisor_;
        const auto step = number(0x0038, Afedri::idOf(channel), 1) / 8;
        receiver.path = {.gainDb = 3 * static_cast<double>(step) - 10 + afedri_->frontEndDb(channel),
                         .phaseDegrees = 60.0 * channel};
    }
    for (unsigned channel = 0; !afedri_ && channel < 2; ++channel) {
        const unsigned converter = mode == 4 || mode == 5 ? mode - 4 : channel;
        Downconverter& receiver = receivers_.at(channel);
        receiver.frequency = oscillator(channel);
        receiver.rate = product_.clock / divisor_;
        receiver.path = pathTo(converter, oscillator(converter));
        receiver.path.phaseDegrees += static_cast<double>(number(0x0022, 2 * channel, 4)) * 360 / 0x1p32;
        receiver.scale = static_cast<double>(number(0x0023, 2 * channel, 2)) / 0x7FFF;
        // Mixing halves a real carrier.
        if (product_.onUsb())
            receiver.scale = ad6620Gain().value_or(std::exp2(static_cast<double>(number(0x0040, 0, 1)) / 6)) / 2;
    }
}

void Firmware::reportOverload(Clock::time_point now) {
    if (!run_ || now < nextOverload_ || product_.kind == Kind::Afedri) return;
    nextOverload_ = now + 100ms;
    if (receivers_[0].path.overloaded(world_.config)) tell(1, 0x0005, {0x20});
}

void Firmware::makeSamples(std::uint64_t first, std::uint64_t capture, ByteSpan bytes) {
    if (!run_) return;
    if (run_->real) {
        std::vector<float> samples(bytes.size() / 2);
        captureConverter(world_.config, receivers_.at(channelMode() == 1 ? 1 : 0).path, product_.clock, capture, first,
                         samples);
        for (std::size_t i = 0; i < samples.size(); ++i) writeLittle(bytes, 2 * i, 2, quantise(samples[i], 16));
        return;
    }
    const unsigned mode = channelMode();
    const std::size_t width = run_->wide ? 3 : 2;
    const std::size_t count = bytes.size() / (2 * width * run_->channels);
    for (unsigned channel = mode == 1 ? 1 : 0; channel < (mode == 0 ? run_->channels : 2); ++channel) {
        buffers_.at(channel).resize(count);
        receivers_.at(channel).generate(first, buffers_.at(channel));
    }
    for (std::size_t i = 0; i < count * run_->channels; ++i) {
        Sample sample = run_->channels > 1 ? buffers_.at(i % run_->channels)[i / run_->channels]
                                           : buffers_.at(mode == 1 ? 1 : 0)[i];
        // The AD6620 leaves an offset.
        if (product_.onUsb() && !world_.config.counting) sample += Sample(3, -2) / 32768.0F;
        if (mode == 2 || mode == 3) sample += mode == 2 ? buffers_[1][i] : -buffers_[1][i];
        writeLittle(bytes, 2 * i * width, width, quantise(sample.real(), static_cast<unsigned>(8 * width)));
        writeLittle(bytes, (2 * i + 1) * width, width, quantise(sample.imag(), static_cast<unsigned>(8 * width)));
    }
}

void Firmware::describe(Facts& facts) const {
    if (afedri_) afedri_->describe(facts);
    facts.insert({{"running", run_.has_value()},
                  {"rate", product_.clock / divisor_},
                  {"receivers", channelMode() >= 4 ? 2 : 1},
                  {"channel_mode", channelMode()},
                  {"bits", run_ && run_->wide ? 24 : 16},
                  {"small_packets", stored(0x00C4)[0]},
                  {"destination_port", readLittle(stored(0x00C5), 4, 2)},
                  {"gain", receivers_[0].path.gainDb},
                  {"dither", number(0x008A, 0, 1) & 1U},
                  {"preselector", number(0x0044, 0, 1)},
                  {"pulse_output", number(0x00B6, 0, 1)},
                  {"serial.baud", readLittle(stored(0x0200), 6, 4)},
                  {"serial.parity", stored(0x0200)[3]},
                  {"converter.agc", stored(0x003A)[0]},
                  {"converter.mixer", stored(0x003A)[2]},
                  {"panel_trigger", number(0x00B4, 0, 1)},
                  {"rx0.frequency", receivers_[0].frequency},
                  {"rx1.frequency", receivers_[1].frequency}});
}

}  // namespace shortwave::sim::rfspace
