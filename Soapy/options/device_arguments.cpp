#include "Soapy/options/device_arguments.hpp"

#include <stdexcept>

namespace shortwave::soapy {

Query queryFrom(const Arguments& arguments) {
    OptionValues values;
    readArguments(values, arguments, Option::Scope::Search, nullptr);
    Query query{std::nullopt, values.serial, values.label, values.protocol};
    try {
        if (!values.addr.empty()) query.address = resolveAddress(values.addr);
    } catch (const std::invalid_argument&) {
        // Beside a serial number it was only a hint, and applications save old ones.
        if (values.serial.empty()) throw;
    }
    return query;
}

OpenOptions openOptionsFrom(const Arguments& arguments) {
    OptionValues values;
    readArguments(values, arguments, Option::Scope::Open, nullptr);
    return static_cast<const OpenOptions&>(values);
}

}  // namespace shortwave::soapy
