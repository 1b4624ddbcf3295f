// The keys that only writeSetting reaches. Applications save the listed ones and replay them, which must never key a
// radio or send its samples away.

#include "Soapy/device/device.hpp"
#include "devices/catalog.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

constexpr std::string_view destinationKey = "data_destination";
constexpr std::string_view tunerKey = "apollo_tune";

// Null if the radio has no such switch.
bool* switchNamed(std::string_view key, const Description& radio, Wanted& wanted) {
    if (key == "cw_key" && radio.has(Feature::HostKey)) return &wanted.keys.key;
    if (key == "cw_dot" && radio.has(Feature::HostPaddles)) return &wanted.keys.dot;
    if (key == "cw_dash" && radio.has(Feature::HostPaddles)) return &wanted.keys.dash;
    return key == tunerKey && radio.has(Feature::Apollo) ? &wanted.tunerCycle : nullptr;
}

std::optional<Endpoint> destinationIn(const std::string& value) {
    if (trim(value).empty() || parseSwitch(value) == false) return std::nullopt;
    const Endpoint host = resolveAddress(value, destinationKey);
    if (host.port == 0)
        throw std::invalid_argument(fmt::format("{}={} needs a port, as in HOST:50000", destinationKey, value));
    return host;
}

}  // namespace

std::optional<std::string> Device::readAction(const std::string& key) const {
    const Lock lock = lockControls();
    Wanted& wanted = controls_.wanted();
    if (key == destinationKey && description_.has(Feature::Diversion))
        return wanted.destination ? wanted.destination->text() : "";
    const bool* const state = switchNamed(key, description_, wanted);
    return state != nullptr ? std::optional(fmt::format("{}", *state)) : std::nullopt;
}

bool Device::writeAction(const std::string& key, const std::string& value) try {
    if (!readAction(key)) return false;
    // Looking a name up may wait.
    const auto destination = key == destinationKey ? destinationIn(value) : std::nullopt;
    const Lock lock = lockControls();
    Wanted& wanted = controls_.wanted();
    bool* const state = switchNamed(key, description_, wanted);
    if (state == nullptr) wanted.destination = destination;
    // Whatever is not plainly on lifts a key.
    if (state != nullptr) *state = parseSwitch(value).value_or(false);
    commit();
    if (state != nullptr && !parseSwitch(value).has_value())
        throw std::invalid_argument(fmt::format("{}={} is not valid: it must be true or false", key, value));
    if (state != nullptr && parseSwitch(value) != *state) {
        controls_.warnOnce(
            key, fmt::format("ignoring {}, which needs {}", key,
                             key == tunerKey ? "apollo=tuner"
                                             : "the setting keyer, an active stream and a transmit frequency"));
    }
    return true;
} catch (const std::invalid_argument& problem) {
    log::error("{}", problem.what());
    flushOwnLog();
    return true;
}

}  // namespace shortwave::soapy
