// The option table as SoapySDR's settings and stream arguments.

#include "Soapy/device/device.hpp"

namespace shortwave::soapy {
namespace {

SoapySDR::ArgInfo::Type toArgType(Option::Type type) {
    switch (type) {
        case Option::Type::Switch: return SoapySDR::ArgInfo::BOOL;
        case Option::Type::Integer: return SoapySDR::ArgInfo::INT;
        case Option::Type::Number: return SoapySDR::ArgInfo::FLOAT;
        case Option::Type::NumberOrAuto:
        case Option::Type::Lines:
        case Option::Type::Choice:
        case Option::Type::Text: break;
    }
    return SoapySDR::ArgInfo::STRING;
}

// Stream arguments count too, as the defaults of later streams: some applications have no other way to give them.
bool isWritable(const Option* option) {
    return option != nullptr && (option->scope == Option::Scope::Setting || option->scope == Option::Scope::Stream);
}

}  // namespace

SoapySDR::ArgInfoList Device::describe(Option::Scope scope) const {
    const Lock lock = lockControls();
    SoapySDR::ArgInfoList list;
    for (const Option& option : optionTable()) {
        if (option.scope != scope || !description_.has(option.feature)) continue;
        SoapySDR::ArgInfo& info = list.emplace_back();
        info.key = option.key;
        info.name = option.name;
        info.description = option.description;
        info.units = option.units;
        info.type = toArgType(option.type);
        // The present value, not the default: applications write it back.
        info.value = option.read(options_);
        if (option.least != option.most && info.type != SoapySDR::ArgInfo::STRING)
            info.range = {option.least, option.most, option.type == Option::Type::Integer ? 1.0 : option.step};
        if (option.choices) info.options = option.choices(&description_);
    }
    return list;
}

SoapySDR::ArgInfoList Device::getSettingInfo() const {
    return describe(Option::Scope::Setting);
}

SoapySDR::ArgInfoList Device::getStreamArgsInfo(int direction, size_t channel) const {
    if (direction != SOAPY_SDR_RX || channel >= getNumChannels(direction)) return {};
    return describe(Option::Scope::Stream);
}

void Device::writeSetting(const std::string& key, const std::string& value) {
    if (writeAction(key, value)) return;
    const Lock lock = lockControls();
    const Option* option = findOption(key, description_);
    if (const auto meant = nearMiss(key)) {
        controls_.warnOnce("key " + key,
                           fmt::format("ignoring the unknown setting '{}'; did you mean '{}'?", key, *meant));
    }
    if (!isWritable(option)) return;
    try {
        option->write(options_, value, &description_);
    } catch (const std::invalid_argument& problem) {
        return log::error("{}", problem.what());
    }
    if (controls_.wanted().settings == static_cast<const Settings&>(options_)) return;
    controls_.setSettings(options_);
    commit();
}

std::string Device::readSetting(const std::string& key) const {
    if (const auto state = readAction(key)) return *state;
    const Lock lock = lockControls();
    const Option* option = findOption(key, description_);
    return isWritable(option) ? option->read(options_) : "";
}

void Device::writeSetting(int direction, size_t channel, const std::string& key, const std::string& value) {
    if (channel < getNumChannels(direction)) writeSetting(key, value);
}

std::string Device::readSetting(int direction, size_t channel, const std::string& key) const {
    return channel < getNumChannels(direction) ? readSetting(key) : "";
}

}  // namespace shortwave::soapy
