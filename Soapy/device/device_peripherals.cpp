// Clock sources, GPIO, I2C and the serial port.

#include <algorithm>
#include <thread>

#include "Soapy/device/device.hpp"
#include "Soapy/streams/stream.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

constexpr const char* gpioBank = "MAIN";
constexpr const char* db9Bank = "DB9";
constexpr unsigned firstInputLine = 8;
constexpr std::string_view uartName = "RS232";

// What follows the port's name, as in "RS232:9600,8N1".
std::string lineSettings(const std::string& which) {
    const auto colon = which.find(':');
    const std::string name = lowerCase(trim(which.substr(0, colon)));
    if (!name.empty() && name != lowerCase(uartName))
        throw std::invalid_argument(fmt::format("there is no UART '{}', only {}", which, uartName));
    return colon == std::string::npos ? "" : which.substr(colon + 1);
}

// These calls have no way to report a failure but the log.
std::string logFailure(const char* bus, const std::function<Bytes()>& call) {
    try {
        return std::string(asText(call()));
    } catch (const std::exception& failure) {
        log::error("{}: {}", bus, failure.what());
        flushOwnLog();
        return "";
    }
}

}  // namespace

Device::Names Device::listClockSources() const {
    return description_.clockSources;
}

void Device::setClockSource(const std::string& source) {
    const Lock lock = lockControls();
    const Names& sources = description_.clockSources;
    const auto chosen = std::find(sources.begin(), sources.end(), lowerCase(trim(source)));
    if (chosen != sources.end()) {
        controls_.wanted().clockSource = static_cast<std::size_t>(chosen - sources.begin());
        commit();
    } else if (!sources.empty()) {
        controls_.warnOnce("clock " + source,
                           fmt::format("there is no clock source '{}', only {}", source, join(sources)));
    }
}

std::string Device::getClockSource() const {
    const Lock lock = lockControls();
    return description_.clockSources.empty() ? "" : description_.clockSources[controls_.wanted().clockSource];
}

Device::Names Device::listGPIOBanks() const {
    Names banks{gpioBank, db9Bank};
    std::erase_if(banks, [this](const std::string& bank) { return readGPIODir(bank) == 0; });
    return banks;
}

void Device::writeGPIO(const std::string& bank, unsigned value) {
    writeGPIO(bank, value, ~0U);
}

void Device::writeGPIO(const std::string& bank, unsigned value, unsigned mask) {
    const Lock lock = lockControls();
    const unsigned changed = mask & readGPIODir(bank);
    unsigned& lines = bank == db9Bank ? controls_.wanted().db9Lines : controls_.wanted().outputLines;
    lines = (lines & ~changed) | (value & changed);
    const Names& filters = description_.filters;
    if (options_.filter != manualFilter && std::find(filters.begin(), filters.end(), manualFilter) != filters.end()) {
        controls_.warnOnce(
            "gpio", "this radio's outputs drive its filter board; set filter=manual to give them to the GPIO calls");
    }
    commit();
}

unsigned Device::readGPIO(const std::string& bank) const {
    const Lock lock = lockControls();
    if (bank == db9Bank) return controls_.wanted().db9Lines;
    return readGPIODir(bank) != 0 ? controls_.wanted().outputLines | radio_->readings().inputLines << firstInputLine
                                  : 0;
}

unsigned Device::readGPIODir(const std::string& bank) const {
    if (bank == db9Bank) return description_.has(Feature::Db9Outputs) ? 0x0F : 0;
    return bank == gpioBank ? (1U << description_.outputLines) - 1 : 0;
}

void Device::writeI2C(int addr, const std::string& data) {
    const std::shared_lock waiting(locks().waitingCalls);
    if (!description_.has(Feature::I2c)) return;
    logFailure("I2C", [&] {
        radio_->writeI2c(static_cast<unsigned>(addr), asBytes(data));
        return Bytes{};
    });
}

std::string Device::readI2C(int addr, size_t numBytes) {
    const std::shared_lock waiting(locks().waitingCalls);
    if (!description_.has(Feature::I2c)) return "";
    return logFailure("I2C", [&] { return radio_->readI2c(static_cast<unsigned>(addr), numBytes); });
}

Device::Names Device::listUARTs() const {
    return description_.has(Feature::Uart) ? Names{std::string(uartName)} : Names{};
}

void Device::writeUART(const std::string& which, const std::string& data) {
    const std::shared_lock waiting(locks().waitingCalls);
    if (!description_.has(Feature::Uart)) return;
    logFailure("UART", [&] {
        radio_->writeUart(lineSettings(which), asBytes(data));
        return Bytes{};
    });
}

std::string Device::readUART(const std::string& which, long timeoutUs) const {
    constexpr Duration pollPeriod = 5ms;
    const std::shared_lock waiting(locks().waitingCalls);
    if (!description_.has(Feature::Uart)) return "";
    const auto deadline = Clock::now() + std::chrono::microseconds(std::clamp(timeoutUs, 0L, 1'000'000'000L));
    return logFailure("UART", [&] {
        for (;;) {
            Bytes bytes = radio_->readUart(lineSettings(which));
            if (!bytes.empty() || closing_ || Clock::now() >= deadline) return bytes;
            std::this_thread::sleep_for(pollPeriod);
        }
    });
}

}  // namespace shortwave::soapy
