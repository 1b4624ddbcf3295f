#include "Soapy/options/device_arguments.hpp"

#include <stdexcept>

#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

// Our own spelling wins, since SoapySDR adds it from what it has just found.
Arguments inOwnSpelling(const Arguments& arguments) {
    Arguments own = arguments;
    for (const auto& [typed, value] : arguments) {
        const auto key = choosingKey(typed);
        if (key && trim(own[*key]).empty()) own[*key] = value;
    }
    return own;
}

}  // namespace

std::optional<std::string> choosingKey(std::string_view key) {
    std::string word = lowerCase(trim(key));
    if (word == "ip" || word == "address" || word == "host") return "addr";
    if (word == "mac") return "serial";
    for (const char* own : {"addr", "port", "serial", "label", "protocol", "model"}) {
        if (word == own) return word;
    }
    return std::nullopt;
}

std::optional<std::size_t> takeSlice(Arguments& arguments) {
    std::optional<std::size_t> slice;
    if (const auto given = arguments.extract("slice"); given && !trim(given.mapped()).empty()) {
        slice = parseUnsigned(trim(given.mapped()));
        if (!slice || *slice >= mostReceivers)
            throw std::invalid_argument("slice=" + given.mapped() +
                                        " is not valid: it must be a receiver's number, from 0");
    }
    for (auto& [key, value] : arguments) {
        const std::size_t stroke = value.rfind('/');
        if ((choosingKey(key) != "serial" && choosingKey(key) != "label") || stroke == std::string::npos) continue;
        const auto number = parseUnsigned(trim(value.substr(stroke + 1)));
        if (!number || *number >= mostReceivers) continue;
        if (slice && slice != number)
            throw std::invalid_argument(fmt::format("{}={} is not slice {}", key, value, *slice));
        slice = number;
        value.resize(stroke);
    }
    return slice;
}

Query queryFrom(const Arguments& arguments) {
    Arguments own = inOwnSpelling(arguments);
    OptionValues values;
    readArguments(values, own, Option::Scope::Search, nullptr);
    if (const std::string port(trim(own["port"])); !port.empty()) {
        if (values.addr.empty() && values.serial.empty())
            throw std::invalid_argument("port= needs an address beside it");
        if (!values.addr.empty() && values.addr.find(':') == std::string::npos) values.addr += ":" + port;
    }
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
    readArguments(values, inOwnSpelling(arguments), Option::Scope::Open, nullptr);
    return static_cast<const OpenOptions&>(values);
}

}  // namespace shortwave::soapy
