#include "tests/support/rig.hpp"

#include <cstdlib>

#include <fmt/format.h>

#include "transport/base/text.hpp"

namespace shortwave::test {

void expectSame(const Samples& sent, const Samples& expected) {
    ASSERT_EQ(sent.size(), expected.size());
    for (std::size_t i = 0; i < sent.size(); ++i) ASSERT_LT(std::abs(sent[i] - expected[i]), 1e-4) << i;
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

void Rig::work(const std::function<void(sim::Panel&)>& change) {
    radio.with([&](World& world) { change(world.panel); });
}

bool Rig::comesOnAir() {
    return eventually([&] {
        return radio.with([](World& world) {
            return world.transmitter.keyed() && !world.transmitter.transmissions.back().samples.empty();
        });
    });
}

Samples Rig::onAir(std::size_t index) {
    EXPECT_TRUE(eventually([&] { return transmissions().size() > index && transmissions()[index].ended; }));
    return trimmed(transmissions().at(index).samples);
}

void Rig::tuneAtFullDrive(double hertz) {
    work([](sim::Panel& panel) { panel.amplifierFitted = false; });
    device_->writeSetting("drive_limit", "48");
    device_->setFrequency(tx, 0, hertz);
    device_->setGain(tx, 0, device_->getGainRange(tx, 0).maximum());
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
