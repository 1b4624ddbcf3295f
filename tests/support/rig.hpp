#pragma once

#include <SoapySDR/Errors.h>
#include <SoapySDR/Formats.h>
#include <gmock/gmock.h>

#include <SoapySDR/Device.hpp>

#include "tests/support/log_capture.hpp"
#include "tests/support/signal.hpp"
#include "tests/support/waiting.hpp"
#include "tools/sim/emulator.hpp"

namespace shortwave::test {

using sim::Fault;
using sim::World;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

inline constexpr int rx = SOAPY_SDR_RX;
inline constexpr int tx = SOAPY_SDR_TX;
void expectSame(const Samples& sent, const Samples& expected);
// The message of what it throws, or nothing.
std::string failureOf(const std::function<void()>& action);
// Whether broadcasts stay on this machine.
bool isolated();

#define SKIP_UNLESS_ISOLATED() \
    if (!isolated()) GTEST_SKIP() << "this needs a private network namespace"

using DeviceOwner = std::unique_ptr<SoapySDR::Device, void (*)(SoapySDR::Device*)>;
DeviceOwner makeDevice(const std::string& arguments);
SoapySDR::KwargsList findDevices(const std::string& arguments);

// An emulated radio, and the device that has it open. At its end, the radio must have nothing to complain of.
class Rig : Pinned {
public:
    explicit Rig(const sim::Config& config);
    explicit Rig(const std::string& model, const sim::Quirks& quirks = {})
        : Rig(sim::Config{.model = model, .quirks = quirks}) {}
    ~Rig();

    // Those that find this radio and no other.
    [[nodiscard]] std::string arguments();
    SoapySDR::Device& open(const std::string& more = "");
    void close() { device_.reset(); }
    SoapySDR::Device* operator->() { return device_.get(); }
    SoapySDR::Device& operator*() { return *device_; }

    double fact(const std::string& name) { return radio.fact(name); }
    bool reaches(const std::string& name, double value, double tolerance = 0);
    void setAir(const std::vector<sim::Carrier>& carriers);
    void setCounting();
    // Puts it into the worst state that another program can leave.
    void leaveInUse();
    void setCable(bool in);
    // Changes what the world does to it.
    void work(const std::function<void(sim::Panel&)>& change);
    // It is keyed, and has sent some signal.
    bool comesOnAir();
    // Once that keying has ended: what it sent, without the silence around.
    Samples onAir(std::size_t index);
    // No amplifier is fitted and no limit is set, so that full drive harms nothing. An Atlas transmitter has no drive
    // control, and only then sends samples as they are.
    void tuneAtFullDrive(double hertz);
    std::vector<sim::Transmission> transmissions();
    double sensor(const std::string& name);
    // A complaint that this test provokes on purpose.
    void expectComplaint(const std::string& text);

    sim::Emulator radio;

private:
    DeviceOwner device_{nullptr, nullptr};
};

}  // namespace shortwave::test
