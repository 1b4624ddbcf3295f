#include "Soapy/device/device.hpp"
#include "Soapy/device/names.hpp"
#include "devices/transmit/burst_queue.hpp"

namespace shortwave::soapy {
namespace {

constexpr SensorName connectedSensor{"connected", "Connected", "The radio is answering.", nullptr};
constexpr SensorName lostSensor{"lost_samples", "Lost samples", "Since opening; the channels of a stream count once.",
                                "samples"};
constexpr SensorName badSensor{"bad_packets", "Bad packets",
                               "Short, long, foreign or garbled packets dropped since opening.", "packets"};

constexpr SensorName faultSensor{"tx_fault", "Transmit fault", "Why transmit is latched off.", nullptr};
// In the order of Fault.
constexpr std::array faultNames{"none", "timeout", "swr", "inhibit", "outage", "stall", "rival", "temperature"};

std::vector<const SensorName*> sensorsOf(const Description& radio) {
    std::vector<const SensorName*> sensors{&connectedSensor, &lostSensor, &badSensor};
    for (const Sensor sensor : radio.sensors) sensors.push_back(&nameOf(sensor));
    if (radio.transmitter) sensors.push_back(&faultSensor);
    return sensors;
}

}  // namespace

Device::Names Device::listSensors() const {
    Names keys;
    for (const SensorName* sensor : sensorsOf(description_)) keys.emplace_back(sensor->key);
    return keys;
}

SoapySDR::ArgInfo Device::getSensorInfo(const std::string& key) const {
    SoapySDR::ArgInfo info;
    info.key = key;
    info.type = SoapySDR::ArgInfo::STRING;
    for (const SensorName* sensor : sensorsOf(description_)) {
        if (key != sensor->key) continue;
        info.name = sensor->name;
        info.description = sensor->description;
        if (sensor == &faultSensor) {
            info.options.assign(faultNames.begin(), faultNames.end());
            break;
        }
        info.type = SoapySDR::ArgInfo::BOOL;
        if (sensor->units == nullptr) break;
        info.units = sensor->units;
        info.type = sensor == &lostSensor || sensor == &badSensor ? SoapySDR::ArgInfo::INT : SoapySDR::ArgInfo::FLOAT;
    }
    return info;
}

std::string Device::readSensor(const std::string& key) const {
    Readings& readings = radio_->readings();
    if (key == connectedSensor.key) return fmt::format("{}", readings.connected());
    if (key == lostSensor.key) return std::to_string(readings.lostSamples);
    if (key == badSensor.key) return std::to_string(readings.badPackets);
    if (key == faultSensor.key && description_.transmitter && birthplace_.isHere()) {
        return faultNames.at(static_cast<std::size_t>(
            radio_->transmitQueue().with([](BurstMachine& machine) { return machine.fault(); })));
    }
    for (const Sensor sensor : description_.sensors) {
        if (key != nameOf(sensor).key) continue;
        const auto value = readings.read(sensor);
        if (!value) break;
        return nameOf(sensor).units == nullptr ? fmt::format("{}", *value != 0) : fmt::format("{:.3f}", *value);
    }
    return "";
}

}  // namespace shortwave::soapy
