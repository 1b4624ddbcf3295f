#include "devices/rfspace/identify.hpp"

#include "devices/model_table.hpp"

namespace shortwave::rfspace {
namespace {

std::optional<unsigned> askNumber(Conversation& radio, Item item, const Bytes& id) {
    const auto reply = radio.request(item, id);
    if (!reply || reply->size() < id.size() + 2) return std::nullopt;
    return static_cast<unsigned>(readLittle(*reply, id.size(), 2));
}

void askVersions(Conversation& radio, Unit& unit) {
    const std::array<const char*, 3> parts{"boot", "firmware", "hardware"};
    const Byte count = unit.model.hasAd6620() ? 2 : 3;
    for (Byte id = 0; id < count; ++id) {
        if (const auto version = askNumber(radio, Item::Version, {id}))
            unit.info[parts.at(id)] = fmt::format("{:.2f}", *version / 100.0);
    }
    if (unit.model.family != Family::NetSdr && unit.model.family != Family::Cloud) return;
    if (const auto fpga = askNumber(radio, Item::Version, {3}))
        unit.info["fpga"] = fmt::format("id {} revision {}", *fpga & 0xFFU, *fpga >> 8U);
}

void askOptions(Conversation& radio, Unit& unit) {
    constexpr std::array names{"sound", "reference lock", "down-converter", "up-converter", "X2"};
    const unsigned flags = askNumber(radio, Item::Options, {}).value_or(0);
    std::vector<std::string> fitted;
    for (std::size_t bit = 0; bit < names.size(); ++bit) {
        if (bitOf(flags, bit)) fitted.emplace_back(names.at(bit));
    }
    unit.info["options"] = fitted.empty() ? "none" : join(fitted);
    unit.downConverter = bitOf(flags, 2);
    unit.twoConverters = bitOf(flags, 4);
}

// Each AFEDRI has its own clock, kept in two words of its memory.
double askAfedriClock(Conversation& radio, double fallback) {
    double clock = 0;
    for (const Byte word : {Byte{1}, Byte{0}}) {
        const auto answer = radio.exchange(Type::Afedri, {0x02, 0x55, word, 0, 0, 0, 0});
        if (!answer) return fallback;
        clock = clock * 65536 + static_cast<double>(readLittle(*answer, 2, 2));
    }
    return clock >= 20e6 && clock <= 200e6 ? clock : fallback;
}

void askBands(Conversation& radio, Unit& unit) {
    if (const auto reply = unit.model.hasAd6620() ? std::nullopt : radio.requestRange(Item::Frequency, {firstChannel}))
        unit.bands = decodeRanges(*reply);
    if (unit.bands.empty()) unit.bands = {{0, unit.model.highestFrequency}};
    std::vector<std::string> texts;
    texts.reserve(unit.bands.size());
    for (const Band& band : unit.bands)
        texts.push_back(fmt::format("{}-{} MHz", band.lowest / 1e6, band.highest / 1e6));
    unit.info["bands"] = join(texts);
    if (unit.model.family == Family::Cloud) unit.downConverter = unit.bands.back().highest > unit.model.clock / 2;
}

}  // namespace

std::string askText(Conversation& radio, Item item) {
    return cleanText(asText(radio.request(item).value_or(Bytes{})));
}

bool isInBootLoader(Conversation& radio) {
    const Bytes codes = radio.request(Item::Status).value_or(Bytes{});
    return std::any_of(codes.begin(), codes.end(),
                       [](Byte code) { return code == statusBootIdle || code == statusBootBusy; });
}

Unit identify(Conversation& radio, const OpenOptions& options) {
    const std::string product = askText(radio, Item::Name);
    const bool knownByName = modelFor(product, "").family != Family::Unknown;
    const Bytes id = knownByName ? Bytes{} : radio.request(Item::ProductId).value_or(Bytes{});
    Unit unit{options.model.empty() ? modelFor(product, asText(id)) : modelNamed(models(), options.model)};
    unit.info["product"] = product;

    constexpr unsigned firstDualInterface = 9;
    const auto interface = askNumber(radio, Item::InterfaceVersion, {});
    if (interface) unit.info["interface"] = fmt::format("{:.2f}", *interface / 100.0);
    askVersions(radio, unit);
    if (unit.model.family == Family::NetSdr) askOptions(radio, unit);
    if (unit.model.family == Family::Afedri) unit.model.clock = askAfedriClock(radio, unit.model.clock);
    askBands(radio, unit);

    const std::size_t most = unit.model.family == Family::NetSdr ? 2 : 1;
    unit.twoReceivers = options.receiverCount(interface.value_or(0) >= firstDualInterface ? most : 1, most) == 2;
    unit.twoConverters = unit.twoConverters && unit.twoReceivers;
    return unit;
}

}  // namespace shortwave::rfspace
