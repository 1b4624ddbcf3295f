#pragma once

#include "devices/hpsdr/meters.hpp"
#include "devices/run/session.hpp"
#include "transport/usb/usb.hpp"

namespace shortwave::hpsdr1 {

// An Ozy's USB controller, and through it the FPGA and the I2C bus of the Atlas backplane.
class OzyBoard : Pinned {
public:
    struct Fitted {
        std::optional<unsigned> mercuryVersion;
        std::optional<unsigned> penelopeVersion;
        bool janus = false;
        std::array<unsigned, 3> furtherMercuries{};
    };

    static std::vector<UsbListing> list();

    // Loads the controller's program if it has none. Throws Unreachable or Refused.
    explicit OzyBoard(SessionContext& context);

    [[nodiscard]] UsbDevice& usb() { return *usb_; }
    [[nodiscard]] const std::string& firmwareVersion() const { return version_; }
    // Whether its program is running.
    bool answers();
    // Only the first call does anything.
    void loadFpga();

    Fitted survey();
    void setUpCodec(bool janus, const Settings& settings);
    std::optional<bool> mercuryOverloaded();
    std::optional<hpsdr::PowerReading> readPower();

private:
    bool reopen();
    void loadProgram();
    std::optional<unsigned> readWord(unsigned device);

    SessionContext& context_;
    std::unique_ptr<UsbDevice> usb_;
    std::string version_;
    bool fpgaLoaded_ = false;
};

}  // namespace shortwave::hpsdr1
