#include "devices/search/known_radios.hpp"

#include <algorithm>
#include <functional>
#include <mutex>

namespace shortwave {
namespace {

// A flood of replies must not grow the memory for ever.
constexpr std::size_t mostRemembered = 1024;

struct KnownRadio {
    Found radio;
    Clock::time_point heard{};
    Clock::time_point sparedUntil{};
    int claims = 0;
    int streams = 0;

    [[nodiscard]] bool spared() const { return (radio.fragile && streams > 0) || Clock::now() < sparedUntil; }
    [[nodiscard]] bool inUse() const { return claims > 0 || spared(); }
    [[nodiscard]] bool isOn(const Interface& network) const {
        return !radio.onUsb() && network.contains(radio.endpoint.address);
    }
};

struct RadioMemory {
    std::mutex mutex;
    std::vector<KnownRadio> radios;

    KnownRadio& entry(const Found& radio) {
        for (KnownRadio& known : radios) {
            if (known.radio.isSame(radio)) return known;
        }
        if (radios.size() >= mostRemembered)
            std::erase_if(radios, [](const KnownRadio& known) { return !known.inUse(); });
        return radios.emplace_back(KnownRadio{radio});
    }
};

// Never destroyed, since devices may be closed while the process exits.
RadioMemory& radioMemory() {
    static auto* const memory = new RadioMemory;
    return *memory;
}

std::vector<Found> recall(const std::function<bool(const KnownRadio&)>& wanted) {
    const std::scoped_lock lock(radioMemory().mutex);
    std::vector<Found> radios;
    for (const KnownRadio& known : radioMemory().radios) {
        if (wanted(known)) radios.push_back(known.radio);
    }
    return radios;
}

}  // namespace

KnownRadios::Claim::Claim(const Found& radio) : radio_(radio) {
    const std::scoped_lock lock(radioMemory().mutex);
    KnownRadio& known = radioMemory().entry(radio);
    known.radio = radio;
    ++known.claims;
}

KnownRadios::Claim::~Claim() {
    const std::scoped_lock lock(radioMemory().mutex);
    KnownRadio& known = radioMemory().entry(radio_);
    --known.claims;
    known.streams -= streaming_ ? 1 : 0;
    known.heard = {};
}

void KnownRadios::Claim::update(const Found& radio, bool streaming) {
    const std::scoped_lock lock(radioMemory().mutex);
    KnownRadio& known = radioMemory().entry(radio_);
    known.radio.endpoint = radio.endpoint;
    known.streams += (streaming ? 1 : 0) - (streaming_ ? 1 : 0);
    streaming_ = streaming;
}

void KnownRadios::remember(const std::vector<Found>& radios) {
    const std::scoped_lock lock(radioMemory().mutex);
    for (const Found& radio : radios) {
        KnownRadio& known = radioMemory().entry(radio);
        if (known.claims == 0) known.radio = radio;
        known.heard = Clock::now();
    }
}

void KnownRadios::forget(const Interface& network) {
    const std::scoped_lock lock(radioMemory().mutex);
    std::erase_if(radioMemory().radios, [&](const KnownRadio& known) { return !known.inUse() && known.isOn(network); });
}

void KnownRadios::spare(const Found& radio, Duration period) {
    const std::scoped_lock lock(radioMemory().mutex);
    radioMemory().entry(radio).sparedUntil = Clock::now() + period;
}

std::vector<Found> KnownRadios::inUse() {
    return recall(&KnownRadio::inUse);
}

std::vector<Found> KnownRadios::heardWithin(Duration age) {
    return recall([&](const KnownRadio& known) {
        return known.heard != Clock::time_point{} && Clock::now() - known.heard < age;
    });
}

std::vector<Found> KnownRadios::on(const Interface& network) {
    return recall([&](const KnownRadio& known) { return known.isOn(network); });
}

bool KnownRadios::mustSpare(const Interface& network) {
    return !recall([&](const KnownRadio& known) { return known.spared() && known.isOn(network); }).empty();
}

bool KnownRadios::mustSpare(Address address) {
    return mustSpare(Interface{"", address, everyHost});
}

}  // namespace shortwave
