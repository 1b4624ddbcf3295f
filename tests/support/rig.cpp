#include "tests/support/rig.hpp"

#include <cstdlib>

#include <fmt/core.h>

#include "transport/base/text.hpp"

namespace shortwave::test {

bool eventually(const std::function<bool()>& condition) {
    for (const auto deadline = Clock::now() + patience; Clock::now() < deadline; std::this_thread::sleep_for(2ms)) {
        if (condition()) return true;
    }
    return false;
}

std::string failureOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::exception& failure) {
        return failure.what();
    }
    return "";
}

bool isolated() {
    const char* const answer = std::getenv("SHORTWAVE_ISOLATED");
    return answer != nullptr && std::string_view(answer) == "yes";
}

DeviceOwner makeDevice(const std::string& arguments) {
    return {SoapySDR::Device::make("driver=shortwave," + arguments),
            [](SoapySDR::Device* device) { SoapySDR::Device::unmake(device); }};
}

SoapySDR::KwargsList findDevices(const std::string& arguments) {
    return SoapySDR::Device::enumerate("driver=shortwave," + arguments);
}

Rig::Rig(const sim::Config& config) : radio(config) {}

Rig::~Rig() {
    close();
    EXPECT_THAT(radio.with([](World& world) { return world.violations; }), testing::IsEmpty());
}

std::string Rig::arguments() {
    const sim::Config config = radio.with([](World& world) { return world.config; });
    const sim::ModelEntry& model = radio.model();
    if (!model.onUsb)
        return "addr=" + config.address.text() + (config.port != 0 ? fmt::format(":{}", config.port) : "");
    return model.protocol == "rfspace" ? fmt::format("serial=EM{:06}", config.unit)
                                       : fmt::format("serial=1-{}", config.unit);
}

SoapySDR::Device& Rig::open(const std::string& more) {
    device_ = makeDevice(arguments() + "," + more);
    return *device_;
}

bool Rig::reaches(const std::string& name, double value, double tolerance) {
    return eventually([&] { return std::abs(fact(name) - value) <= tolerance; });
}

void Rig::setAir(const std::vector<sim::Carrier>& carriers) {
    radio.with([&](World& world) { world.config.carriers = carriers; });
}

void Rig::setCounting() {
    radio.with([](World& world) { world.config.counting = true; });
}

void Rig::leaveInUse() {
    radio.setPower(false);
    radio.with([](World& world) { world.config.quirks.leftInUse = true; });
    radio.setPower(true);
    ASSERT_TRUE(reaches("powered", 1));
}

void Rig::setCable(bool in) {
    radio.with([in](World& world) { world.cableIn = in; });
}

std::vector<sim::Transmission> Rig::transmissions() {
    return radio.with([](World& world) { return world.transmitter.transmissions; });
}

double Rig::sensor(const std::string& name) {
    const std::string value = device_->readSensor(name);
    return value == "true" ? 1 : parseNumber(value).value_or(value == "false" ? 0 : NAN);
}

void Rig::expectComplaint(const std::string& text) {
    const auto removed = radio.with([&](World& world) {
        return std::erase_if(world.violations,
                             [&](const std::string& one) { return one.find(text) != std::string::npos; });
    });
    EXPECT_NE(removed, 0) << text;
}

}  // namespace shortwave::test
