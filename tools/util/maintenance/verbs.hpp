#pragma once

#include <optional>
#include <string>

#include "tools/util/maintenance/job.hpp"
#include "transport/base/time.hpp"

// Everything that writes a radio's permanent memory. Failures throw, with the cause and the way to recover.
namespace shortwave::util {

// As typed. The last two may be empty.
struct AddressRequest {
    std::string address;
    std::string netmask;
    std::string gateway;
};

struct Calibration {
    std::optional<double> clockHertz;
    std::optional<int> dcOffset;
    // Whose offset it is, from 1.
    unsigned converter = 1;
};

// In Morse, at power-on. An empty text brings back the maker's.
struct Greeting {
    std::optional<std::string> text;
    unsigned wpm = 20;
    unsigned hertz = 700;
};

struct FlashRequest {
    std::string path;
    // Whether an image may be written that cannot be checked. One that fails a check never is.
    bool allowUnchecked = false;
    // How long a silent radio is waited for.
    Duration patience = 90s;
};

void setAddress(const Job& job, const AddressRequest& request);
void calibrate(const Job& job, const Calibration& calibration);
void storeGreeting(const Job& job, const Greeting& greeting);
void abortUpdate(const Job& job);
void selectFpgaSlot(const Job& job, unsigned slot);
void flashHpsdr(const Job& job, const FlashRequest& request);
void flashRfspace(const Job& job, const FlashRequest& request);

inline void flash(const Job& job, const FlashRequest& request) {
    (job.radio.protocol == "rfspace" ? flashRfspace : flashHpsdr)(job, request);
}

}  // namespace shortwave::util
