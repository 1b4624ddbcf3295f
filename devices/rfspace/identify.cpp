#include "devices/rfspace/identify.hpp"

#include "devices/model_table.hpp"
#include "devices/rfspace/afedri.hpp"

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

void askTexts(Conversation& radio, Unit& unit) {
    const auto note = [&](const char* key, const Conversation::Reply& reply, std::size_t offset) {
        const std::string text = reply && reply->size() > offset ? cleanText(asText(*reply).substr(offset), 64) : "";
        if (!text.empty()) unit.info[key] = text;
    };
    if (unit.model.family == Family::NetSdr) note("fpga_description", radio.request(Item::FpgaSlot), 3);
    // The serial that USB gives is its interface chip's.
    if (unit.model.hasAd6620()) note("radio_serial", radio.request(Item::SerialNumber), 0);
    const Bytes codes = unit.model.family == Family::Sdr14 ? radio.request(Item::Status).value_or(Bytes{}) : Bytes{};
    if (!codes.empty()) note("status", radio.request(Item::StatusText, {codes.back()}), 0);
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

const Model& recogniseModel(Conversation& radio, const std::string& product) {
    const bool knownByName = modelFor(product, "").family != Family::Unknown;
    const Bytes id = knownByName ? Bytes{} : radio.request(Item::ProductId).value_or(Bytes{});
    const Model& model = modelFor(product, asText(id));
    return model.family == Family::SdrIp && provesToBeAfedri(radio) ? modelNamed(models(), "afedri") : model;
}

void askBands(Conversation& radio, Unit& unit) {
    const bool hasNoRanges = unit.model.hasAd6620() || unit.model.family == Family::Afedri;
    if (const auto reply = hasNoRanges ? std::nullopt : radio.requestRange(Item::Frequency, {firstChannel}))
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

bool reportsProgrammingError(Conversation& radio) {
    return std::ranges::count(radio.request(Item::Status).value_or(Bytes{}), statusProgrammingError) != 0;
}

Unit identify(Conversation& radio, const OpenOptions& options) {
    const std::string product = askText(radio, Item::Name);
    Unit unit{options.model.empty() ? recogniseModel(radio, product) : modelNamed(models(), options.model)};
    unit.info["product"] = product;

    constexpr unsigned firstDualInterface = 9;
    const auto interface = askNumber(radio, Item::InterfaceVersion, {});
    if (interface) unit.info["interface"] = fmt::format("{:.2f}", *interface / 100.0);
    askVersions(radio, unit);
    askTexts(radio, unit);
    if (unit.model.family == Family::NetSdr) askOptions(radio, unit);
    if (unit.model.family == Family::Afedri) {
        identifyAfedri(radio, options, unit);
    } else {
        const std::size_t most = unit.model.family == Family::NetSdr ? 2 : 1;
        unit.receivers = options.receiverCount(interface.value_or(0) >= firstDualInterface ? most : 1, most);
    }
    askBands(radio, unit);
    unit.twoConverters = unit.twoConverters && unit.receivers == 2;
    return unit;
}

}  // namespace shortwave::rfspace
