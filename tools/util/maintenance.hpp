#pragma once

#include <optional>
#include <string>

#include "devices/search/found.hpp"
#include "devices/settings.hpp"

// Everything that writes a radio's permanent memory. Failures throw, with the cause and the way to recover.
namespace shortwave::util {

struct NetworkSettings {
    // Zero is DHCP.
    Address address;
    std::optional<Address> netmask;
    std::optional<Address> gateway;
};

struct Calibration {
    std::optional<double> clockHertz;
    std::optional<int> dcOffset;
};

// One radio, and the owner's say over it.
struct Job {
    Found radio;
    OpenOptions options;
    bool agreedAlready = false;

    // The only radio that the arguments match. Refuses one that is running.
    static Job choose(const std::string& arguments, bool agreedAlready);
    // Names the radio and the change, and throws unless the owner agrees.
    void confirm(const std::string& change) const;
    [[noreturn]] void refuse(const std::string& what) const;
};

void showProgress(std::size_t done, std::size_t total);

void setAddress(const Job& job, const std::string& address, const std::string& netmask, const std::string& gateway);
void calibrate(const Job& job, const Calibration& calibration);
void flash(const Job& job, const std::string& path);
void selectFpgaSlot(const Job& job, unsigned slot);

// Each protocol's part. They confirm once they know that the radio can do it.
void setHpsdrAddress(const Job& job, const NetworkSettings& settings);
void flashHpsdr(const Job& job, const std::string& path);
void setRfspaceAddress(const Job& job, const NetworkSettings& settings);
void flashRfspace(const Job& job, const std::string& path);

// On the interfaces that lead to the radio, or on all if it is on none of our subnets.
void broadcastToward(const Found& radio, std::uint16_t port, ByteView packet);
std::string describeChange(const NetworkSettings& settings);

}  // namespace shortwave::util
